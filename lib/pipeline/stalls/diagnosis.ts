// What a pipeline waits for, as plain data and in words.
import type { Handle } from '../../core/runtime/handle';
import type { State } from '../bus/messages';
import { leavingWithin } from '../run/membership';
import { explainWaits } from './explain';
import { hasMoved, WaitGraph, waitsOutside, type WaitReason } from './wait-graph';

/** A pipeline at one moment. While data flows, the next moment looks different. */
export interface Diagnosis {
  /** Why the pipeline cannot go on and what cures that, if the cause is inside it. */
  stall: string | null;
  /** Every element at any depth, each bin after what is in it. */
  elements: {
    name: string;
    /** The name of its bin. */
    parent: string | null;
    factory: string | null;
    state: State;
    waitsFor: WaitReason;
    /** The names of the elements that it waits for. */
    on: string[];
  }[];
  /** Each queue, and each stream of a multiqueue. */
  queues: { name: string; buffers: number; bytes: number; seconds: number; isFull: boolean }[];
}

/** Explains a stall. Null if anything that the sinks wait for is moving, or waits outside the pipeline. */
export function findStall(graph: WaitGraph): string | null {
  const awaited = graph.awaitedBySinks;
  const canGoOn = awaited.some((element) => waitsOutside(element) || hasMoved(element));
  const isStarted = awaited.some(({ state }) => state !== 'null');
  return canGoOn || !isStarted ? null : explainWaits(graph, awaited);
}

/** What the sinks wait for, wherever that is. */
export function describeWait(pipeline: Handle): string {
  const stopping = leavingWithin(pipeline);
  if (stopping) {
    return `Now ${stopping.name} is still stopping after its removal. Its thread may be held where it was linked to.`;
  }
  const graph = new WaitGraph(pipeline);
  return explainWaits(graph, graph.awaitedBySinks);
}

/** The result of `Pipeline.diagnose`. */
export function diagnose(pipeline: Handle): Diagnosis {
  const graph = new WaitGraph(pipeline);
  return {
    stall: findStall(graph),
    elements: graph.elements.map(({ name, parent, factory, state, reason, on }) => ({
      name,
      parent,
      factory,
      state,
      waitsFor: state === 'null' && reason !== 'callback' ? 'nothing' : reason,
      on: state === 'null' || reason === 'link' ? [] : on.map((other) => other.name),
    })),
    queues: graph.elements.flatMap(({ levels }) =>
      levels.map(({ name, buffers, bytes, time, isFull }) => ({
        name,
        buffers,
        bytes,
        seconds: time / 1e9,
        isFull,
      })),
    ),
  };
}
