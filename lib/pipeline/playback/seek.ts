// Seeks, and the changes of rate that are made by one.
import { GstError } from '../../common/errors';
import { toSeconds } from '../../common/time';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { endpointsWithin } from '../app/app-endpoint';
import { childrenOf } from '../linking/topology';
import type { PipelineLifecycle } from './lifecycle';
import { SeekFlag } from './seek-options';
import { Segment, type SeekRequest } from './segment';
import type { StateDriver } from './state-driver';
import { rejectAsStopped, takeTurn } from './turns';

const REFUSALS = {
  refused: 'refused the seek',
  broken: 'refused the seek, and cannot go on',
  writing: 'is being written to a file, which a seek would spoil. Seek before it plays',
};

/** Seeks as `plan` says once that can be done, and waits until the sinks have prerolled. */
async function perform(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  plan: (run: StateDriver) => SeekRequest,
  signal: AbortSignal | undefined,
): Promise<Segment> {
  signal?.throwIfAborted();
  const run = lifecycle.start();
  const endTurn = await takeTurn(pipeline, lifecycle, run, signal);
  try {
    if (run.stopping) await rejectAsStopped(pipeline, lifecycle, run);
    const request = plan(run);
    const { rate, flags, span, bounds, loops } = request;
    const [previous, loop] = [run.segment?.id ?? 0, loops ? bounds : null];
    const [id, job] = native().seek(pipeline.id, previous, rate, flags, span, loop, run.hasPlayed);
    const segment = new Segment(id, request);
    const result = await run.seek(job, segment, () => {
      for (const endpoint of endpointsWithin(pipeline)) endpoint.flushed();
    });
    lifecycle.wakeEndpoints();
    if (result === 'taken') {
      await lifecycle.until(run, () => run.canSeek, signal);
      return segment;
    }
    await lifecycle.until(run, () => true, signal);
    const error = new GstError('core/seek', `The stream in ${pipeline.name} ${REFUSALS[result]}`);
    if (result === 'broken') lifecycle.fail(error);
    throw error;
  } finally {
    endTurn();
  }
}

/** A mixer takes the end of the first round for the end of its input. */
function mixerIn(bin: Handle): Handle | undefined {
  for (const child of childrenOf(bin)) {
    const isA = (type: string): boolean => native().isA(child.id, type);
    const mixer =
      isA('GstAudioAggregator') || isA('GstVideoAggregator')
        ? child
        : isA('GstBin')
          ? mixerIn(child)
          : undefined;
    if (mixer) return mixer;
  }
  return undefined;
}

/** Seeks, and waits until the sinks have data from the new place. */
export async function seek(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  request: SeekRequest,
  signal: AbortSignal | undefined,
): Promise<void> {
  const [start, stop] = request.span;
  const noData = (): GstError => {
    const place = `from ${toSeconds(start)} s ${stop === null ? 'on' : `to ${toSeconds(stop)} s`}`;
    const problem = `The stream in ${pipeline.name} has no data ${place}: it ends sooner, or has no index to seek by`;
    return new GstError('core/seek', problem);
  };
  const plan = (): SeekRequest => {
    const mixer = request.loops ? mixerIn(pipeline) : undefined;
    if (mixer)
      throw new GstError(
        'core/seek',
        `A loop cannot pass ${mixer.name}, which is a mixer. Seek again at each end instead`,
      );
    // A demuxer would send its last frames round and round, for the decoder to drop.
    const duration = request.loops ? native().durationOf(pipeline.id) : null;
    if (duration && start >= duration) throw noData();
    return request;
  };
  if ((await perform(pipeline, lifecycle, plan, signal)).foundNothing()) throw noData();
}

/** Plays on from where it is, with a flush, and at `newRate` if there is one. */
export async function seekInPlace(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  newRate: number | undefined,
  signal: AbortSignal | undefined,
): Promise<void> {
  const plan = (run: StateDriver): SeekRequest => {
    const last =
      run.segment?.request ??
      ({ rate: 1, span: [0n, null], bounds: [0n, null], loops: false } as const);
    const { bounds, loops } = last;
    const start = last.rate > 0 ? last.span[0] : last.span[1];
    const position = run.hasPlayed ? native().positionOf(pipeline.id) : start;
    if (position === null || position === undefined)
      throw new GstError(
        'core/seek',
        `${pipeline.name} cannot say where it is, to go on from there`,
      );
    const [least, most] = bounds;
    const from = position < least ? least : most !== null && position > most ? most : position;
    const rate = newRate ?? last.rate;
    const span = rate > 0 ? ([from, most] as const) : ([least, from] as const);
    return { rate, flags: SeekFlag.accurate, span, bounds, loops };
  };
  await perform(pipeline, lifecycle, plan, signal);
}
