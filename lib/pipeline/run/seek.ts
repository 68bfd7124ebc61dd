// Seeks, and the changes of rate that are made by one.
import { GstError } from '../../common/errors';
import { toSeconds } from '../../common/time';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { childrenOf } from '../linking/topology';
import type { Run } from './run';
import { SeekFlag } from './seek-options';
import { Segment, type SeekRequest } from './segment';

const REFUSALS = {
  refused: 'refused the seek',
  broken: 'refused the seek, and cannot go on',
  writing: 'is being written to a file, which a seek would spoil. Seek before it plays',
};

/** Seeks as `plan` says once that can be done, and waits until the sinks have prerolled. */
function perform(
  pipeline: Handle,
  run: Run,
  plan: () => SeekRequest,
  signal: AbortSignal | undefined,
): Promise<Segment> {
  const { driver } = run;
  const send = async (): Promise<Segment> => {
    const request = plan();
    const { rate, flags, span, bounds, loops } = request;
    const [before, loop] = [run.segment?.id ?? 0, loops ? bounds : null];
    const [id, job] = native().seek(pipeline.id, before, rate, flags, span, loop, driver.hasPlayed);
    const segment = new Segment(id, request);
    const result = await run.seek(job, segment);
    await run.until(() => result !== 'taken' || driver.isPrerolled, signal);
    if (result === 'taken') return segment;
    const error = new GstError('core/seek', `The stream in ${pipeline.name} ${REFUSALS[result]}`);
    if (result === 'broken') run.fail(error);
    throw error;
  };
  return run.queue.add('seek', signal, (turn) =>
    turn.when(() => turn.isDue() && driver.isPrerolled, send),
  );
}

/** Finds a mixer, which cannot loop: it treats the end of the first round as EOS on its input. */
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
  run: Run,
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
    // In a loop past the end, a demuxer would repeat its last frames for ever, for the decoder to drop.
    const duration = request.loops ? native().durationOf(pipeline.id) : null;
    if (duration && start >= duration) throw noData();
    return request;
  };
  if ((await perform(pipeline, run, plan, signal)).foundNothing()) throw noData();
}

/** Plays on from where it is, with a flush, and at `newRate` if there is one. */
export async function seekInPlace(
  pipeline: Handle,
  run: Run,
  newRate: number | undefined,
  signal: AbortSignal | undefined,
): Promise<void> {
  const plan = (): SeekRequest => {
    const last =
      run.segment?.request ??
      ({ rate: 1, span: [0n, null], bounds: [0n, null], loops: false } as const);
    const { bounds, loops } = last;
    const start = last.rate > 0 ? last.span[0] : last.span[1];
    const position = run.driver.hasPlayed ? native().positionOf(pipeline.id) : start;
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
  await perform(pipeline, run, plan, signal);
}
