// Says in plain words what GStreamer says in its own.
import { clip } from '../../common/check';
import { GstError, unlessBusy } from '../../common/errors';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { parentOf } from '../../core/runtime/wrappers';
import { trustedCaps } from '../../core/values/caps';
import { ghostAround, outermost, padLabel, padsOf, peerOf } from '../linking/topology';

const MAX_CAPS_SHOWN = 200;

/** Errors that a missing plugin can lie behind. */
const FOLLOWS_FROM_MISSING_PLUGIN =
  /^(core\/missing-plugin|stream\/(codec-not-found|failed|wrong-type)|link)$/;

const MAX_THROWN = 16;
const thrownBy = new WeakMap<Handle, GstError[]>();

/** Keeps an error, with its `cause`, for when the message that `element` posts of it comes back. */
export function expectMessageOf(element: Handle, error: GstError): void {
  // An element that is in no pipeline posts to nobody.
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
  const offer = `${padLabel(pad)} offers ${summarizeCaps(pad)}`;
  return `${summary}. ${offer}, and ${padLabel(peer)} takes ${summarizeCaps(peer)}`;
}

function explainLooseEnd(element: Handle): string {
  const pad = findDownstream(element, (_, peer) => !peer);
  return `Not linked: data reached ${pad ? padLabel(pad) : 'a pad'}, which leads nowhere`;
}

/** GStreamer's debug text begins with a line that says where in its source it was written. */
function reasonIn(debug: string | undefined): string {
  const reason = debug?.split('\n').slice(1).join(' ').trim();
  return reason ? ` (${clip(reason, MAX_CAPS_SHOWN)})` : '';
}

/** The error of a bus message, with its source and a message that names the cause. */
export function explain(error: GstError, debug: string | undefined, source?: Handle): GstError {
  const thrown = source && thrownBy.get(source)?.find(({ message }) => message === error.message);
  if (thrown) return thrown;
  const element = source?.name;
  const isElement = source !== undefined && native().isA(source.id, 'GstElement');
  let problem = error.message.replace(/\.$/, '') + reasonIn(debug);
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

/** Puts the blame on the plugins that were reported missing, if they can be to blame. */
export function blameMissingPlugins(error: GstError, missing: ReadonlySet<string>): GstError {
  if (missing.size === 0 || !FOLLOWS_FROM_MISSING_PLUGIN.test(error.code)) return error;
  const { code, message, element, debug } = error;
  const problem = `A GStreamer plugin is missing. Install one with: ${[...missing].join(', ')}`;
  // What GStreamer says of a missing plugin adds nothing, but another error might.
  const rest = code === 'core/missing-plugin' ? '' : `. ${message}`;
  return new GstError(code, problem + rest, { element, debug });
}
