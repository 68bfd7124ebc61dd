// The loop that `readVideo` and `readAudio` give. It frees its job however it is left: by its end,
// by `break`, by an abort, or by being dropped.
import type { Sample } from '../../index';
import { whileReferenced } from '../internals';
import { Job } from '../job';

const dropped = new FinalizationRegistry((free: () => void) => free());

/** Made apart from the loop, so that nothing in it refers to that. */
function start(
  signal: AbortSignal | undefined,
  read: (job: Job) => AsyncIterable<Sample>,
): { samples: AsyncGenerator<Sample, undefined>; free: () => void; leave: () => void } {
  let job: Job | undefined;
  let isLeft = false;
  const free = (): void => void job?.close().catch(() => {});
  async function* samples(): AsyncGenerator<Sample, undefined> {
    job = new Job(signal);
    job.signal.addEventListener('abort', () => queueMicrotask(free));
    try {
      yield* read(job);
    } catch (error) {
      if (!isLeft) throw job.fail(error);
    } finally {
      await job.close();
    }
  }
  const leave = (): void => {
    isLeft = true;
    free();
  };
  return { samples: samples(), free, leave };
}

/** `read` is called only as the loop begins. The process stays alive only while it is waited for. */
export function reader(
  signal: AbortSignal | undefined,
  read: (job: Job) => AsyncIterable<Sample>,
): AsyncIterableIterator<Sample> {
  const { samples, free, leave } = start(signal, read);
  const loop: AsyncIterableIterator<Sample> = {
    next: () => whileReferenced(loop, samples.next()),
    return() {
      // A generator takes no return until its pending sample has come, which may be never.
      leave();
      return samples.return(undefined);
    },
    [Symbol.asyncIterator]: () => loop,
  };
  dropped.register(loop, free);
  return loop;
}
