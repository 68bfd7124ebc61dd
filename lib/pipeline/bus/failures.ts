// Rewrites GStreamer's error messages in plain words.
import { clip } from '../../common/check';
import { GstError, unlessBusy } from '../../common/errors';
import { maskPasswords } from '../../common/mask';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { parentOf } from '../../core/runtime/wrappers';
import { trustedCaps } from '../../core/values/caps';
import { ghostAround, outermost, padLabel, padsOf, peerOf } from '../linking/topology';

const MAX_CAPS_SHOWN = 200;

/** souphttpsrc does not say why. */
export const REQUEST_FAILED =
  'The request failed: the server may be down or out of reach, or its certificate may not be trusted';

/** What GStreamer's words, or its debug text, leave unsaid. */
const ADVICE: [words: RegExp, advice: string][] = [
  [/typefind empty stream/, 'The input is empty'],
  [
    /gsttypefindelement(?!.*empty)/s,
    'The input is in no media format that is known, or is damaged',
  ],
  [
    /qtdemux.*no known streams found/s,
    'An MP4 that was cut short, or is still being written, has no index',
  ],
  [/^Invalid URI "(?![\w+.-]+:\/\/)/, 'A file needs a URI, such as pathToFileURL() gives'],
  [/GstSoupHTTPSrc.*reason error/s, REQUEST_FAILED],
  [/Buffer has no PTS/, 'The muxer needs timestamps, which a bare stream does not have'],
];

const ENCODER_FAILURE = /^(stream\/encode|library\/(init|settings)) |encoder not initialized/;

const MAX_THROWN = 16;
const thrownBy = new WeakMap<Handle, GstError[]>();

/** Keeps an error, with its `cause`, to be reused when the bus message that `element` posts for it arrives. */
export function expectMessageOf(element: Handle, error: GstError): void {
  // Limit the list: outside a pipeline there is no bus, so the message never arrives.
  thrownBy.set(element, [error, ...(thrownBy.get(element) ?? [])].slice(0, MAX_THROWN));
}

/** What a pad can handle, short enough for a message. */
export function summarizeCaps(pad: Handle): string {
  const answer = unlessBusy(() => native().queryCaps(pad.id));
  if (answer === undefined) return 'formats that cannot be asked for now';
  const caps = trustedCaps(answer);
  if (caps.isEmpty) return 'nothing that suits the rest of its chain';
  const text = caps.toString().replace(/=\(\w+\)/g, '=');
  if (text.length <= MAX_CAPS_SHOWN) return text;
  const names = new Set(caps.structures.map(({ name }) => name));
  return clip(names.size > 1 ? [...names].join(' or ') : text, MAX_CAPS_SHOWN);
}

/** The first source pad from `element` on for which `isFaulty` holds. */
function findDownstream(
  element: Handle,
  isFaulty: (pad: Handle, peer: Handle | undefined) => boolean,
): Handle | undefined {
  const reached = new Set([element]);
  for (const current of reached) {
    for (const pad of padsOf(current, 'src').map(outermost)) {
      const peer = peerOf(pad);
      if (isFaulty(pad, peer)) return pad;
      const next = peer && !ghostAround(peer) && parentOf(peer);
      if (next) reached.add(next);
    }
  }
  return undefined;
}

function explainNegotiation(element: Handle): string {
  const pad = findDownstream(element, (_, peer) => !!peer && !native().currentCapsOf(peer.id));
  const peer = pad && peerOf(pad);
  const summary = 'Not negotiated: the elements could not agree on a format';
  if (!peer) return summary;
  const given = native().currentCapsOf(pad.id);
  const taken = unlessBusy(() => native().queryCaps(peer.id));
  if (given && taken && taken !== 'ANY' && native().isCapsSubset(given, taken)) {
    const { name } = parentOf(peer)!;
    return `${summary}. ${name} refused ${shorten(given)} with the properties that it has${sizeAdvice(given)}`;
  }
  const offer = summarizeCaps(pad);
  const advice = offer === 'ANY' ? '. Bytes from a file need a decodebin or a parser first' : '';
  return `${summary}. ${padLabel(pad)} offers ${offer}, and ${padLabel(peer)} takes ${summarizeCaps(peer)}${advice}`;
}

const shorten = (caps: string): string => clip(caps.replace(/=\(\w+\)/g, '='), MAX_CAPS_SHOWN);

function sizeAdvice(caps: string): string {
  const { width, height } = trustedCaps(caps).fields;
  const isOdd = typeof width === 'number' && typeof height === 'number' && (width | height) & 1;
  return isOdd
    ? `. The picture is ${width}×${height}, and most encoders need an even width and height: scale or crop it`
    : '';
}

/** An encoder that cannot start does not say what it was given. */
function encoderAdvice(encoder: Handle): string {
  const [input] = unlessBusy(() => padsOf(encoder, 'sink')) ?? [];
  const feeder = input && peerOf(input);
  const caps = feeder && native().currentCapsOf(feeder.id);
  return caps ? sizeAdvice(caps) || `. Its properties may not suit ${shorten(caps)}` : '';
}

function explainLooseEnd(element: Handle): string {
  const pad = findDownstream(element, (_, peer) => !peer);
  return `Not linked: data reached ${pad ? padLabel(pad) : 'a pad'}, which leads nowhere`;
}

/** GStreamer's debug text begins with a line that says where in its source it was written. */
function reasonIn(debug: string | undefined): string {
  const reason = debug?.split('\n').slice(1).join(' ').trim();
  return reason ? ` (${clip(maskPasswords(reason), MAX_CAPS_SHOWN)})` : '';
}

/** The error of a bus message, with its source and a message that names the cause. */
export function explain(error: GstError, debug: string | undefined, source?: Handle): GstError {
  const thrown = source && thrownBy.get(source)?.find(({ message }) => message === error.message);
  if (thrown) return thrown;
  const element = source?.name;
  const isElement = source !== undefined && native().isA(source.id, 'GstElement');
  let problem = error.message.replace(/\.$/, '') + reasonIn(debug);
  const advice = ADVICE.find(([words]) => words.test(`${error.message} ${debug}`));
  if (advice) problem += `. ${advice[1]}`;
  if (isElement && ENCODER_FAILURE.test(`${error.code} ${debug}`)) problem += encoderAdvice(source);
  if (isElement && debug?.includes('reason not-negotiated')) problem = explainNegotiation(source);
  // An HTTP source asks for a range to resume after a drop, and reports only that this failed.
  if (debug?.includes('does not accept Range'))
    problem = `The connection dropped or a seek was needed, and the server cannot resume${reasonIn(debug)}`;
  if (debug?.includes("no 'moov' atom"))
    problem =
      'The index of this MP4 is at its end, which cannot be reached without a seek. Read it from a file, or have it written with faststart';
  if (isElement && debug?.includes('reason not-linked')) problem = explainLooseEnd(source);
  return new GstError(error.code, element ? `${element}: ${problem}` : problem, { element, debug });
}
