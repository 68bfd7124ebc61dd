// What each element of a pipeline waits for, at one moment.
//
// An element waits for other elements, or for something outside the pipeline. Where the evidence
// allows both, it counts as outside: a stall that is missed costs less than a false alarm.
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import type { ElementFlowWire, PadFlowWire } from '../../core/runtime/wire';

/**
 * What an element is waiting for.
 *
 * @inline
 */
export type WaitReason =
  /** Room in the elements after it. */
  | 'downstream'
  /** Data from the elements before it. */
  | 'upstream'
  /** A link to one of its sink pads. */
  | 'link'
  /** It is a sink with a first buffer, and other sinks have none. */
  | 'preroll'
  /** Nothing: it is stopped, or has passed on all that it got. */
  | 'nothing'
  /** It is a sink in a paused pipeline. */
  | 'play'
  /** One of your listeners or methods. */
  | 'callback'
  /** The release of a blocked pad. */
  | 'block'
  /** It is an appsink that has not been read. */
  | 'reader'
  /** It is an appsrc with nothing to send. */
  | 'writer'
  /** Its own work, the clock, a device or the network. */
  | 'itself';

const INSIDE: ReadonlySet<WaitReason> = new Set([
  'downstream',
  'upstream',
  'link',
  'preroll',
  'nothing',
]);

/** Elements whose inputs wait only for room, and whose threads wait only for data. */
const QUEUES = new Set<string | null>(['queue', 'queue2', 'multiqueue']);

/** An element, with what it waits for. */
export interface Waiter extends ElementFlowWire {
  reason: WaitReason;
  on: Waiter[];
}

/** Whether the element waits for something outside the pipeline, rather than for another element. */
export const waitsOutside = ({ reason }: Waiter): boolean => !INSIDE.has(reason);

/** Whether a buffer has passed one of its pads lately. */
export const hasMoved = ({ pads }: Waiter): boolean => pads.some((pad) => pad.hasMoved);

/** The sink pads of an element that expect more data and are receiving none. */
export const idleInputsOf = ({ pads }: Waiter): PadFlowWire[] =>
  pads.filter((pad) => pad.isInput && !pad.isPulling && !pad.isStreaming && !pad.isEos);

/** The elements of a pipeline, and the waits between them. */
export class WaitGraph {
  readonly elements: Waiter[];
  readonly #pads = new Map<string, [PadFlowWire, owner: Waiter]>();

  constructor(pipeline: Handle) {
    const wires = native().describeFlow(pipeline.id);
    this.elements = wires.map((wire) => ({ ...wire, reason: 'nothing', on: [] }));
    for (const element of this.elements)
      for (const pad of element.pads) this.#pads.set(pad.key, [pad, element]);
    for (const element of this.elements) {
      const [reason, on = []] = this.#waitOf(element);
      Object.assign(element, { reason, on: [...new Set(on)] });
    }
  }

  /** All that the sinks which have not ended wait for, themselves included. */
  get awaitedBySinks(): Waiter[] {
    const isOpen = ({ isSink, pads }: Waiter): boolean => isSink && !pads.every((pad) => pad.isEos);
    const awaited = this.awaitedBy(this.elements.filter(isOpen));
    // A thread that is in a bin's listener, or in its change of state, could be anywhere inside it.
    const busyBins = this.elements.filter((bin) => bin.isBin && (bin.isInJs || bin.isInJob));
    return [...new Set([...awaited, ...busyBins])];
  }

  /** These elements and all that they wait for, nearest first. */
  awaitedBy(elements: Waiter[]): Waiter[] {
    const reached = new Set(elements);
    for (const element of reached) for (const next of element.on) reached.add(next);
    return [...reached];
  }

  /** The element that `handle` stands for. Names are unique only within a bin, so there may be more. */
  find(handle: Handle): Waiter[] {
    const bin = handle.owner?.name ?? null;
    return this.elements.filter(({ name, parent }) => name === handle.name && parent === bin);
  }

  /** The element at the far end of a pad's link. */
  peerOf({ peer }: PadFlowWire): Waiter | undefined {
    return this.#pads.get(peer ?? '')?.[1];
  }

  /** The source pads of an element whose push downstream has not returned. */
  pushingOutputsOf({ pads }: Waiter): PadFlowWire[] {
    return pads.filter(
      (pad) => !pad.isInput && !pad.isPulling && this.#pads.get(pad.peer ?? '')?.[0].isStreaming,
    );
  }

  #waitOf(element: Waiter): [WaitReason, Waiter[]?] {
    const { pads, factory } = element;
    if (element.isInJs) return ['callback'];
    if (element.isInJob) return ['itself'];
    // A bin with pads of its own, or with nothing in it yet, does work that cannot be seen.
    if (element.isBin)
      return [pads.length > 0 || (element.isEmptyBin && element.isDynamic) ? 'itself' : 'nothing'];
    if (pads.some((pad) => pad.isBlocking)) return ['block'];

    if (this.#isSendingOn(element)) return ['itself'];

    const inputs = pads.filter((pad) => pad.isInput);
    const isFed = inputs.some((pad) => pad.isStreaming);
    const idle = idleInputsOf(element);
    const pushing = this.pushingOutputsOf(element).map((pad) => this.peerOf(pad)!);
    if (pushing.length > 0) {
      // The streams of a multiqueue each wait for something else.
      const others = factory === 'multiqueue' ? idle.flatMap((pad) => this.peerOf(pad) ?? []) : [];
      return ['downstream', [...pushing, ...others]];
    }
    if (idle.length > 0) return this.#waitForData(idle);
    if (element.isPrerolled && isFed) return this.#waitForPreroll();
    if (isFed) return [factory === 'appsink' ? 'reader' : 'itself'];

    const outputs = pads.filter((pad) => !pad.isInput && !pad.isPulling && !pad.isEos);
    if (outputs.length === 0) return ['nothing'];
    if (inputs.length === 0) return [factory === 'appsrc' ? 'writer' : 'itself'];
    // Its inputs have had EOS. A streaming thread of its own may still be sending out buffered data.
    return [outputs.some((pad) => pad.hasTask) && !QUEUES.has(factory) ? 'itself' : 'nothing'];
  }

  /**
   * Whether a queue has a stream with buffers, whose thread is not downstream. It is then in a probe:
   * decodebin3 loads its decoders there.
   */
  #isSendingOn(queue: Waiter): boolean {
    const pushing = this.pushingOutputsOf(queue);
    return queue.levels.some(({ name, buffers }) => {
      const outputName = name === queue.name ? 'src' : name.replace(/^.*\.sink/, 'src');
      const output = queue.pads.find((pad) => pad.name === outputName);
      return buffers > 0 && output?.hasTask && !output.isNotLinked && !pushing.includes(output);
    });
  }

  #waitForPreroll(): [WaitReason, Waiter[]?] {
    // A sink whose preroll was skipped holds up no other.
    if (!this.elements.some(({ isBin, isAsync }) => isBin && isAsync)) return ['play'];
    const sinks = this.elements.filter(({ isPrerolled }) => isPrerolled === false);
    if (sinks.length > 0) return ['preroll', sinks];
    // An element such as splitmuxsink waits for data on behalf of the sink inside it.
    const late = new Set(
      this.elements.slice(0, -1).flatMap(({ isAsync, name }) => (isAsync ? name : [])),
    );
    const parts = this.elements.filter(({ name, owner }) => late.has(owner ?? name));
    return parts.length > 0 ? ['preroll', parts] : ['play'];
  }

  #waitForData(idle: PadFlowWire[]): [WaitReason, Waiter[]?] {
    const feeders = idle.map((pad) => this.peerOf(pad));
    // A peer that is not in the graph belongs to no element, like the pads by which rtspsrc feeds its
    // children.
    if (idle.some((pad, at) => pad.peer !== null && !feeders[at])) return ['itself'];
    const known = feeders.filter((feeder) => feeder !== undefined);
    if (known.length === idle.length) return ['upstream', known];
    // Any element could be the one that leads to a new pad, or to the code that makes the link.
    const mayCome = this.elements.some(
      ({ isDynamic, isInJs, pads }) => isDynamic || isInJs || pads.some((pad) => pad.isBlocking),
    );
    return ['link', mayCome ? this.elements : known];
  }
}

/** Whether the stream of `element` is waiting for a listener or a method of `emitter`. */
export function waitsForCallbackOf(element: Handle, emitter: Handle): boolean {
  if (element.isClosed) return false;
  const graph = new WaitGraph(element.root);
  const awaited = graph.awaitedBy(graph.find(element));
  // Which thread waits for the listener of a bin or of a pad cannot be told.
  return graph.find(emitter).every((found) => found.isBin || awaited.includes(found));
}
