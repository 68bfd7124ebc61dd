// What the descriptions of some signals fail to say. Keys are `OwnerType.signal`.
import type { Value } from '../values/value';
import type { GstObject } from './object';

type Table<T> = Readonly<Partial<Record<string, T>>>;

/** The arguments of actions that may be null. Handlers in C follow any other without a check. */
export const NULLABLE: Table<readonly number[]> = {
  'GstPlayBin.convert-sample': [0],
  'GstPlayBin3.convert-sample': [0],
  'GstPlaySink.convert-sample': [0],
  'GstRTSPSrc.get-parameter': [1],
  'GstRTSPSrc.get-parameters': [1],
  'GstRTSPSrc.set-parameter': [2],
  'GstWebRTCBin.add-ice-candidate': [1],
  'GstWebRTCBin.add-ice-candidate-full': [1],
  'GstWebRTCBin.add-transceiver': [1],
  'GstWebRTCBin.create-answer': [0],
  'GstWebRTCBin.create-data-channel': [1],
  'GstWebRTCBin.create-offer': [0],
  'GstWebRTCBin.get-stats': [0],
};

const CHANNEL_SIGNALS = [
  'on-open',
  'on-close',
  'on-error',
  'on-message-data',
  'on-message-string',
  'on-buffered-amount-low',
];

/**
 * What the thread that emits a signal waits for, if not for the listeners and their promises. webrtcbin
 * emits these from the one thread that also answers its actions, mostly under the lock of its
 * properties. It waits for `nothing`, until the `arguments` have been made, or for the `call` alone.
 */
export const WAITS_FOR: Table<'nothing' | 'arguments' | 'call'> = {
  ...Object.fromEntries(CHANNEL_SIGNALS.map((name) => [`GstWebRTCDataChannel.${name}`, 'nothing'])),
  'GstWebRTCBin.on-data-channel': 'arguments',
  'GstWebRTCBin.on-ice-candidate': 'nothing',
  'GstWebRTCBin.on-negotiation-needed': 'nothing',
  'GstWebRTCBin.on-new-transceiver': 'call',
  'GstWebRTCBin.prepare-data-channel': 'call',
};

/** Signals that come once, maybe before anyone can listen. Each has the property and value that tell so. */
export const STICKY: Table<[property: string, value: Value]> = {
  'GstWebRTCDataChannel.on-open': ['ready-state', 'open'],
};

/** Second names, under which a signal has other arguments. */
export const ALIASES: Table<string> = { 'GstWebRTCBin.icecandidate': 'on-ice-candidate' };

/** The arguments that listeners get, from those that are emitted. */
export const ARGUMENTS: Table<(args: Value[]) => Value[]> = {
  'GstWebRTCBin.icecandidate': ([sdpMLineIndex = null, candidate = null]) => [
    { candidate, sdpMLineIndex },
  ],
  // Its first messages may come before the listeners have run, and are kept only if it is connected.
  'GstWebRTCBin.on-data-channel': (args) => {
    for (const name of CHANNEL_SIGNALS) (args[0] as GstObject).on(name, () => {});
    return args;
  },
  // An empty message comes as null.
  'GstWebRTCDataChannel.on-message-data': ([data]) => [data ?? Buffer.alloc(0)],
  'GstWebRTCDataChannel.on-message-string': ([text]) => [text ?? ''],
};
