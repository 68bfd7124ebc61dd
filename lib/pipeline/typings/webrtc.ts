// The types of webrtcbin and its objects. A catalog cannot tell what replies and arguments hold, so
// these are not generated.
import type { Bytes } from '../../common/bytes';
import type { GstError } from '../../common/errors';
import type { GstObject } from '../../core/object/object';
import type { Typed } from '../../core/object/schema';
import type { Caps } from '../../core/values/caps';
import type { SessionDescription } from '../../core/values/sdp';
import type { Fields, Structure, Value } from '../../core/values/value';
import type { Bin } from '../bin';
import type { Element } from '../element';
import type { Pad } from '../pad';
import type {
  DataChannelOptions,
  IceCandidate,
  IceCandidateInput,
  SessionDescriptionInput,
  WebRtcStats,
} from './webrtc-data';

/** An object with these properties, of which `Writable` can be set. */
type Types<Properties, Writable = never, Signals = unknown, Actions = unknown> = {
  properties: Properties & { name: string | null; parent: GstObject | null };
  readOnly: Exclude<keyof Properties, Writable>;
  constructOnly: never;
  controllable: never;
  signals: Signals;
  actions: Actions;
};

/** @inline */
type Direction = 'none' | 'inactive' | 'sendonly' | 'recvonly' | 'sendrecv';
/** @inline */
type Priority = 'very-low' | 'low' | 'medium' | 'high';

/** Messages to and from the peer. */
export type DataChannel = Typed<
  GstObject,
  Types<
    {
      label: string;
      protocol: string;
      id: number;
      ordered: boolean;
      negotiated: boolean;
      'max-packet-lifetime': number;
      'max-retransmits': number;
      priority: Priority;
      /** Some versions of GStreamer begin with 0. */
      'ready-state': 0 | 'connecting' | 'open' | 'closing' | 'closed';
      'buffered-amount': bigint;
      'buffered-amount-low-threshold': bigint;
    },
    'buffered-amount-low-threshold',
    {
      'on-open': [[], null];
      'on-close': [[], null];
      'on-error': [[error: GstError], null];
      'on-message-string': [[text: string], null];
      'on-message-data': [[data: Buffer], null];
      'on-buffered-amount-low': [[], null];
    },
    {
      'send-string': [[text: string], null];
      'send-data': [[data: Bytes], null];
      close: [[], null];
    }
  >
>;

/** One audio or video track of a call. */
export type Transceiver = Typed<
  GstObject,
  Types<
    {
      mid: string | null;
      mlineindex: number;
      kind: 'unknown' | 'audio' | 'video';
      direction: Direction;
      'current-direction': Direction;
      'codec-preferences': Caps | null;
      'do-nack': boolean;
      'fec-type': 'none' | 'ulp-red';
      'fec-percentage': number;
      sender: Typed<
        GstObject,
        Types<{ priority: Priority; transport: GstObject | null }, 'priority'>
      >;
      receiver: Typed<GstObject, Types<{ transport: GstObject | null }>>;
    },
    'direction' | 'codec-preferences' | 'do-nack' | 'fec-type' | 'fec-percentage'
  >
>;

/** Finds the addresses at which the peer can reach us. Its `agent` is libnice's. */
export type IceAgent = Typed<
  GstObject,
  Types<
    {
      agent: GstObject;
      'ice-tcp': boolean;
      'ice-udp': boolean;
      'min-rtp-port': number;
      'max-rtp-port': number;
    },
    'ice-tcp' | 'ice-udp' | 'min-rtp-port' | 'max-rtp-port',
    unknown,
    { 'add-local-ip-address': [[address: string], boolean] }
  >
>;

interface Settings {
  'async-handling': boolean;
  'message-forward': boolean;
  'bundle-policy': 'none' | 'balanced' | 'max-compat' | 'max-bundle';
  'ice-transport-policy': 'all' | 'relay';
  'http-proxy': string | null;
  'stun-server': string | null;
  'turn-server': string | null;
  /** In milliseconds. */
  latency: number;
  /** From GStreamer 1.26. */
  'reuse-source-pads': boolean;
}

type Descriptions = Record<
  `${'' | 'current-' | 'pending-'}${'local' | 'remote'}-description`,
  SessionDescription | null
>;

interface Properties extends Settings, Descriptions {
  'connection-state': 'new' | 'connecting' | 'connected' | 'disconnected' | 'failed' | 'closed';
  'ice-connection-state':
    'new' | 'checking' | 'connected' | 'completed' | 'failed' | 'disconnected' | 'closed';
  'ice-gathering-state': 'new' | 'gathering' | 'complete';
  'signaling-state': 'stable' | 'closed' | `have-${'local' | 'remote'}-${'offer' | 'pranswer'}`;
  'ice-agent': IceAgent;
  'sctp-transport': GstObject | null;
}

interface Signals {
  'on-negotiation-needed': [[], null];
  'on-ice-candidate': [[sdpMLineIndex: number, candidate: string], null];
  /** The same, as a browser takes it. */
  icecandidate: [[candidate: IceCandidate], null];
  'on-new-transceiver': [[transceiver: Transceiver], null];
  'on-data-channel': [[channel: DataChannel], null];
  'prepare-data-channel': [[channel: DataChannel, isLocal: boolean], null];
  'request-aux-sender': [[transport: GstObject], Element | null];
  /** From GStreamer 1.26. */
  'request-post-rtp-aux-sender': [[transport: GstObject], Element | null];
  'pad-added': [[pad: Pad], null];
  'pad-removed': [[pad: Pad], null];
  'no-more-pads': [[], null];
  'element-added': [[element: Element], null];
  'element-removed': [[element: Element], null];
  'deep-element-added': [[bin: Element, element: Element], null];
  'deep-element-removed': [[bin: Element, element: Element], null];
  'child-added': [[child: GstObject, name: string], null];
  'child-removed': [[child: GstObject, name: string], null];
  'deep-notify': [[object: GstObject, property: Value], null];
  'do-latency': [[], boolean];
}

type CandidateArguments =
  [candidate: IceCandidateInput | null] | [sdpMLineIndex: number, candidate: string | null];

interface Actions {
  'create-offer': [[options?: Structure | null], Promise<{ offer: SessionDescription }>];
  'create-answer': [[options?: Structure | null], Promise<{ answer: SessionDescription }>];
  'set-local-description': [[description: SessionDescriptionInput], Promise<Fields>];
  'set-remote-description': [[description: SessionDescriptionInput], Promise<Fields>];
  'add-ice-candidate': [CandidateArguments, null];
  /** From GStreamer 1.24. */
  'add-ice-candidate-full': [CandidateArguments, Promise<Fields>];
  'get-stats': [[pad?: Pad | null], Promise<WebRtcStats>];
  'add-transceiver': [
    [direction: Exclude<Direction, 'none'> | number, caps?: Caps | null],
    Transceiver,
  ];
  'get-transceivers': [[], Transceiver[]];
  'get-transceiver': [[index: number], Transceiver | null];
  'add-turn-server': [[uri: string], boolean];
  'create-data-channel': [
    [label: string, options?: DataChannelOptions | Structure | null],
    DataChannel,
  ];
  /** From GStreamer 1.28. */
  close: [[], Promise<Fields>];
}

type PadProperties = {
  direction: 'unknown' | 'src' | 'sink';
  template: GstObject | null;
  caps: Caps | null;
  offset: bigint;
  transceiver: Transceiver;
  msid: string | null;
};

/** The types of `webrtcbin`. */
export interface WebRtcBinTypes extends Types<Properties, keyof Settings, Signals, Actions> {
  class: Bin;
  pads: {
    'sink_%u': Types<PadProperties, 'msid' | 'offset'>;
    'src_%u': Types<PadProperties, 'offset'>;
  };
}
