// The plain data that webrtcbin gives and takes.
import type { SessionDescription } from '../../core/values/sdp';
import type { Fields } from '../../core/values/value';

/** An ICE candidate, as a browser's `addIceCandidate` takes it. */
export type IceCandidate = { candidate: string; sdpMLineIndex: number };

/** An ICE candidate, as a browser gives it. */
export interface IceCandidateInput {
  candidate?: string;
  sdpMid?: string | null;
  sdpMLineIndex?: number | null;
  usernameFragment?: string | null;
}

/** A session description, as a browser gives it. */
export interface SessionDescriptionInput {
  type: SessionDescription['type'];
  sdp?: string;
}

/** For `create-data-channel`, as in a browser. */
export interface DataChannelOptions {
  ordered?: boolean;
  /** In milliseconds. */
  maxPacketLifeTime?: number;
  maxRetransmits?: number;
  protocol?: string;
  negotiated?: boolean;
  id?: number;
}

/** The reply to `get-stats`, by id. Each `type` has fields of its own, such as `packets-received`. */
export type WebRtcStats = Record<string, { name: string; fields: StatsFields }>;

type StatsFields = Fields & {
  id: string;
  /** In milliseconds. */
  timestamp: number;
  type:
    | `${'' | 'remote-'}${'in' | 'out'}bound-rtp`
    | `${'local' | 'remote'}-candidate`
    | 'candidate-pair'
    | 'certificate'
    | 'codec'
    | 'csrc'
    | 'data-channel'
    | 'peer-connection'
    | 'stream'
    | 'transport';
};
