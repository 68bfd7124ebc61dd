// The async iterator that `readVideo` and `readAudio` return. It frees its job however the loop is left:
// at its end, by `break`, by an abort, or by garbage collection.
import type { Sample } from '../../index';
import { whileReferenced } from '../internals';
import { Job } from '../job';

const dropped = new FinalizationRegistry((free: () => void) => free());

/** A separate function, so that no closure here keeps the iterator from being garbage collected. */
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

/** `read` is called only as the loop begins. Only a pending `next()` keeps the process alive. */
export function reader(
  signal: AbortSignal | undefined,
  read: (job: Job) => AsyncIterable<Sample>,
): AsyncIterableIterator<Sample> {
  const { samples, free, leave } = start(signal, read);
  const loop: AsyncIterableIterator<Sample> = {
    next: () => whileReferenced(loop, samples.next()),
    return() {
      // A generator queues `return()` behind a pending `next()`, which may never settle.
      leave();
      return samples.return(undefined);
    },
    [Symbol.asyncIterator]: () => loop,
  };
  dropped.register(loop, free);
  return loop;
}
