// The rules of offer and answer that a browser enforces. webrtcbin aborts, or spins, where they are broken.
import { show } from '../../common/check';
import { GstError } from '../../common/errors';
import { native } from '../runtime/addon';
import type { Handle } from '../runtime/handle';
import { encodeSessionDescription, type SessionDescription } from '../values/sdp';
import { getProperty } from './properties';
import type { Adapter } from './webrtc-actions';

/** The types of description that each webrtcbin has been asked to create. */
const created = new WeakMap<Handle, Set<string>>();
/** Those that have been given a description. */
const inCall = new WeakSet<Handle>();

function noteCreated(webrtc: Handle, ...types: string[]): void {
  created.set(webrtc, new Set([...(created.get(webrtc) ?? []), ...types]));
}

/** The mid of each medium, and whether it has been rejected. */
const mediaOf = (sdp: string): { mid: string | undefined; isRejected: boolean }[] =>
  sdp
    .split(/^m=/m)
    .slice(1)
    .map((text) => ({
      mid: /^a=mid:(.*)/m.exec(text)?.[1]!.trim(),
      isRejected: /^\w+ 0 /.test(text) && !text.includes('a=bundle-only'),
    }));

function checkOrderOfMedia(webrtc: Handle, type: string, sdp: string): void {
  const media = mediaOf(sdp);
  // Later versions abort even where a new offer reuses the place of a rejected medium.
  const mayReuse = type === 'offer' && native().version()[1]! <= 22;
  for (const side of ['local', 'remote']) {
    const known = getProperty(webrtc, `${side}-description`) as SessionDescription | null;
    for (const [index, { mid, isRejected }] of mediaOf(known?.sdp ?? '').entries()) {
      if (index >= media.length || media[index]!.mid === mid || (isRejected && mayReuse)) continue;
      const problem = `medium ${index} has the mid ${show(media[index]!.mid)}, and had ${show(mid)}`;
      throw new GstError('syntax', `The ${type} does not fit the call: ${problem}`);
    }
  }
}

/** For `create-offer`. */
export const createOffer: Adapter = (webrtc, args, pending) => {
  const isAnswering =
    pending.includes('create-answer') ||
    /remote-offer|pranswer/.test(getProperty(webrtc, 'signaling-state') as string);
  if (isAnswering && !pending.includes('set-local-description'))
    throw new GstError(
      'state',
      `${webrtc.name} has to answer its peer's offer before it makes one`,
    );
  noteCreated(webrtc, 'offer');
  return args;
};

/** For `create-answer`. */
export const createAnswer: Adapter = (webrtc, args) => {
  noteCreated(webrtc, 'answer', 'pranswer');
  return args;
};

/** For `set-local-description` and `set-remote-description`. */
export const setDescription =
  (side: 'local' | 'remote'): Adapter =>
  (webrtc, args) => {
    const [sdp] = encodeSessionDescription('the description', args[0]) as [string];
    const { type } = args[0] as SessionDescription;
    if (type === 'rollback')
      throw new GstError('core/not-implemented', 'webrtcbin cannot roll a description back');
    if (side === 'local' && !created.get(webrtc)?.has(type))
      throw new GstError(
        'state',
        `${webrtc.name} takes as its own only an ${type} that it has created`,
      );
    checkOrderOfMedia(webrtc, type, sdp);
    inCall.add(webrtc);
    return args;
  };

/** Throws if a pipeline that has stopped has a webrtcbin that was in a call, which cannot start again. */
export function checkNoCallHasEnded(pipeline: Handle): void {
  for (const handle of pipeline.tree()) {
    if (!inCall.has(handle)) continue;
    throw new GstError(
      'state',
      `${handle.name} has had its call, and cannot play again. Make a new one`,
    );
  }
}
