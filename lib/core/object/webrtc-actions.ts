// Lets WebRTC actions take a browser's forms of arguments, and rejects those that they would silently drop.
import { checkBytes } from '../../common/bytes';
import {
  checkBoolean,
  checkInteger,
  checkOptions,
  checkString,
  isRecord,
  outOfRange,
} from '../../common/check';
import { GstError } from '../../common/errors';
import type { Handle } from '../runtime/handle';
import { handleBehind } from '../runtime/wrappers';
import { isSample } from '../values/sample';
import { CANDIDATE, type SessionDescription } from '../values/sdp';
import { getProperty, isRunning } from './properties';
import { createAnswer, createOffer, setDescription } from './webrtc-negotiation';

/** Gives the arguments to emit, or null if there is nothing to do. `pending` are the unanswered actions. */
export type Adapter = (object: Handle, args: unknown[], pending: string[]) => unknown[] | null;

const CHANNEL_OPTIONS = {
  ordered: 'ordered',
  maxPacketLifeTime: 'max-packet-lifetime',
  maxRetransmits: 'max-retransmits',
  protocol: 'protocol',
  negotiated: 'negotiated',
  id: 'id',
};

function indexOfMid(webrtc: Handle, mid: unknown): number {
  const remote = getProperty(webrtc, 'remote-description') as SessionDescription | null;
  if (!remote)
    throw new GstError(
      'state',
      'A candidate with no sdpMLineIndex needs the remote description first',
    );
  const mids: unknown[] = remote.sdp.match(/(?<=^a=mid:)\S+/gm) ?? [];
  if (mids.includes(mid)) return mids.indexOf(mid);
  throw outOfRange('sdpMid', 'the mid of a medium in the remote description', mid);
}

const addCandidate: Adapter = (webrtc, args) => {
  // A browser's end-of-candidates marker. It is not passed on, since mDNS may still be resolving others.
  if (args.length === 1 && args[0] === null) return null;
  if (args.length === 1 && typeof args[0] === 'object') {
    const { candidate = '', sdpMid, sdpMLineIndex } = args[0] as Record<string, unknown>;
    args = [sdpMLineIndex ?? indexOfMid(webrtc, sdpMid), candidate];
  }
  const [, text] = args;
  if (typeof text === 'string' && text !== '' && !CANDIDATE.test(text))
    throw outOfRange('candidate', 'text such as "candidate:1 1 UDP 1 127.0.0.1 9 typ host"', text);
  return args;
};

const createChannel: Adapter = (_, args) => {
  const [label, options, ...rest] = args;
  if (!isRecord(options) || 'name' in options) return args;
  const given = checkOptions(options, Object.keys(CHANNEL_OPTIONS));
  const fields: Record<string, unknown> = {};
  for (const [option, field] of Object.entries(CHANNEL_OPTIONS)) {
    const value = given[option];
    if (value === undefined) continue;
    // webrtcbin ignores a field of the wrong type.
    if (option === 'protocol') fields[field] = checkString(option, value);
    else if (option === 'ordered' || option === 'negotiated')
      fields[field] = checkBoolean(option, value);
    else fields[field] = checkInteger(option, value, 0, 65534);
  }
  if (given.maxPacketLifeTime !== undefined && given.maxRetransmits !== undefined)
    throw new TypeError('Expected maxPacketLifeTime or maxRetransmits, got both');
  if (given.negotiated && given.id === undefined)
    throw new TypeError('Expected an id for a channel that is negotiated, got none');
  return [label, { name: 'options', fields }, ...rest];
};

const maxMessageSizes = new WeakMap<Handle, number>();

/** The message size limit that the peers negotiated. By itself, webrtcbin never allows more than 64 KB. */
function maxMessageSize(channel: Handle): number {
  let size = maxMessageSizes.get(channel);
  if (size !== undefined) return size;
  const webrtc = channel.owner?.type === 'GstWebRTCBin' ? channel.owner : undefined;
  const transport = webrtc && handleBehind(getProperty(webrtc, 'sctp-transport'));
  size = Number(transport && getProperty(transport, 'max-message-size')) || 65536;
  maxMessageSizes.set(channel, size);
  return size;
}

const send =
  (sizeOf: (message: unknown) => number): Adapter =>
  (channel, args) => {
    if (args.length !== 1) throw new TypeError(`Expected one message, got ${args.length}`);
    const size = sizeOf(args[0]);
    const isStopped = channel.owner?.type === 'GstWebRTCBin' && !isRunning(channel.owner);
    const state = isStopped
      ? 'closed'
      : (getProperty(channel, 'ready-state') as string | 0) || 'connecting';
    if (state !== 'open')
      throw new GstError('state', `The data channel is ${state}, and sends only while it is open`);
    const most = maxMessageSize(channel);
    // An empty message would fail the whole connection.
    if (size < 1 || size > most)
      throw outOfRange('the size of the message', `from 1 to ${most} bytes`, size);
    return args;
  };

/** By `OwnerType.action`. */
export const WEBRTC_ADAPTERS: Readonly<Partial<Record<string, Adapter>>> = {
  'GstWebRTCBin.add-ice-candidate': addCandidate,
  'GstWebRTCBin.add-ice-candidate-full': addCandidate,
  'GstWebRTCBin.create-answer': createAnswer,
  'GstWebRTCBin.create-data-channel': createChannel,
  'GstWebRTCBin.create-offer': createOffer,
  'GstWebRTCBin.set-local-description': setDescription('local'),
  'GstWebRTCBin.set-remote-description': setDescription('remote'),
  'GstWebRTCDataChannel.send-data': send(
    (data) => (isSample(data) ? data.data : checkBytes('data', data)).length,
  ),
  'GstWebRTCDataChannel.send-string': send((text) => Buffer.byteLength(checkString('text', text))),
};
