// Lets a full appsrc take more while the pipeline waits for another one.
//
// A loop that pushes video and then audio needs this: an encoder takes many frames before it outputs one,
// the muxer takes no audio until then, and the loop pushes no frame until its audio has room.
import { GstError } from '../../common/errors';
import { native } from '../../core/runtime/addon';
import { every, type Timer } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import type { Id } from '../../core/runtime/wire';
import { STALL_MS } from '../stalls/stall-monitor';
import { WaitGraph, waitsOutside } from '../stalls/wait-graph';
import { endpointsWithin, lifecycleOf } from './app-endpoint';

const HARD_LIMIT_BYTES = 256 << 20;
const LOOK_MS = 20;

/** The appsrcs that `source` waits for, if it waits for nothing else. */
function starvedSiblingsOf(source: Handle): string[] {
  const graph = new WaitGraph(source.root);
  const own = graph.find(source);
  const outside = graph.awaitedBy(own).filter((element) => waitsOutside(element));
  const isAllWriters = outside.every(
    (element) => element.reason === 'writer' && !own.includes(element),
  );
  return isAllWriters ? outside.map(({ name }) => name) : [];
}

/** Runs while a push waits. Calls `onChange` when there is room, or with an error if there will be none. */
export function watchSiblings(
  source: Handle,
  writer: Id,
  onChange: (overflow?: GstError) => void,
): Timer {
  let hasSiblings: boolean | undefined;
  let starvedMs = 0;
  return every(LOOK_MS, (elapsed) => {
    if (source.isClosed || lifecycleOf(source)?.flow !== 'flowing') return;
    hasSiblings ??= endpointsWithin(source.root).filter(({ feeds }) => feeds).length > 1;
    const starved = hasSiblings ? starvedSiblingsOf(source) : [];
    // A stream that is moving can look like this for a moment, so one look is not enough.
    const isSecondLook = starvedMs > 0;
    starvedMs = starved.length > 0 ? starvedMs + elapsed : 0;
    if (starvedMs === 0 || !isSecondLook) return;
    if (native().raiseLimit(writer, HARD_LIMIT_BYTES)) return onChange();
    if (starvedMs < STALL_MS) return;
    const [element, others] = [source.name, starved.join(' and ')];
    const problem =
      `The queue of ${element} has reached its hard limit of ${HARD_LIMIT_BYTES >> 20} MB, while the ` +
      `pipeline waits for data from ${others}. Push to ${others} as well, or end() it`;
    onChange(new GstError('limit', problem, { element }));
  });
}
