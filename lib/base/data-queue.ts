import { EventEmitter } from 'node:events';

import { isBytes } from '../common/bytes';
import { checkBoolean, checkInteger, checkOptions, checkSignal } from '../common/check';
import { GstError } from '../common/errors';
import { checkTime, type Time } from '../common/time';
import type { Handle } from '../core/runtime/handle';
import { newHandle } from '../core/runtime/wrappers';
import { isSample } from '../core/values/sample';
import { native } from './addon';
import { MAX_SIZE } from './bytes/memory';

/** A queue is full once it has reached any of these. Those left out do not apply. */
export interface QueueLimits {
  items?: number;
  bytes?: number;
  time?: Time;
}

/** What an item counts for. Bytes and samples know their own size and duration. */
export interface QueueItemOptions {
  size?: number;
  duration?: Time;
  /** False keeps it out of the count of items. */
  visible?: boolean;
}

type Weight = [size: number, duration: bigint, visible: boolean];

/** A push, pop or peek that waits. `attempt` says whether it is done. */
interface Waiter {
  attempt(): boolean;
  fail(error: Error): void;
}

function weigh(value: unknown, { size, duration, visible = true }: QueueItemOptions): Weight {
  const sample = isSample(value) ? value : undefined;
  const bytes = size ?? sample?.data.length ?? (isBytes(value) ? value.byteLength : 0);
  return [
    checkInteger('size', bytes, 0, MAX_SIZE),
    checkTime('duration', duration ?? sample?.duration ?? 0n),
    checkBoolean('visible', visible),
  ];
}

/**
 * A bounded queue. It emits `full` when a push has to wait, and `empty` when a pop or peek does.
 *
 * @example
 * ```ts
 * import { DataQueue } from 'gst-node/base';
 *
 * const queue = new DataQueue<string>({ items: 1 });
 * await queue.push('first');
 * queue.isFull; // => true
 * await queue.pop(); // => 'first'
 * ```
 */
export class DataQueue<T = unknown>
  extends EventEmitter<{ full: []; empty: [] }>
  implements Disposable
{
  readonly #handle: Handle = newHandle(native().newQueue());
  /** By their number, since shifting a long array is slow. */
  readonly #values = new Map<number, T>();
  readonly #pushers = new Set<Waiter>();
  readonly #takers = new Set<Waiter>();
  #head = 0;
  #isFlushing = false;

  constructor(limits?: QueueLimits) {
    super();
    this.setLimits(limits ?? {});
  }

  /** What it holds. */
  get level(): { items: number; bytes: number; time: bigint } {
    const [items, bytes, time] = native().queueLevel(this.#handle.id);
    return { items, bytes, time };
  }

  /** Whether a push would wait. */
  get isFull(): boolean {
    return native().isQueueFull(this.#handle.id);
  }

  /** Whether a pop would wait. */
  get isEmpty(): boolean {
    return this.#values.size === 0;
  }

  /** While it is, every push, pop and peek rejects with `state`, also those that were waiting. */
  get flushing(): boolean {
    return this.#isFlushing;
  }

  set flushing(flushing: boolean) {
    this.#isFlushing = checkBoolean('flushing', flushing);
    this.#serve();
  }

  /** Replaces all three limits. */
  setLimits(limits: QueueLimits): this {
    const {
      items = MAX_SIZE,
      bytes = MAX_SIZE,
      time,
    } = checkOptions(limits, ['items', 'bytes', 'time']);
    const longest = time === undefined ? null : checkTime('time', time);
    if (longest === 0n) throw new RangeError('Expected a time of more than zero for time, got 0');
    const most = [
      checkInteger('items', items, 1, MAX_SIZE),
      checkInteger('bytes', bytes, 1, MAX_SIZE),
    ] as const;
    native().setQueueLimits(this.#handle.id, ...most, longest);
    this.#serve();
    return this;
  }

  /** Adds a value once there is room, after those that wait already. */
  async push(value: T, options?: QueueItemOptions & { signal?: AbortSignal }): Promise<void> {
    const given = checkOptions(options, ['size', 'duration', 'visible', 'signal']);
    const weight = weigh(value, given);
    await this.#wait(
      this.#pushers,
      'full',
      given.signal,
      () => !this.isFull && [this.#add(value, weight)],
    );
  }

  /** Adds a value at once, even beyond the limits. */
  pushForce(value: T, options?: QueueItemOptions): void {
    const weight = weigh(value, checkOptions(options, ['size', 'duration', 'visible']));
    this.#checkOpen();
    this.#add(value, weight);
    this.#serve();
  }

  /** Takes out the oldest value, once there is one. */
  pop(options?: { signal?: AbortSignal }): Promise<T> {
    return this.#take(options, true);
  }

  /** The same, but leaves it in. */
  peek(options?: { signal?: AbortSignal }): Promise<T> {
    return this.#take(options, false);
  }

  /** Drops the oldest value. Returns whether there was one. */
  dropHead(): boolean {
    const isDropped = this.#drop();
    this.#serve();
    return isDropped;
  }

  /** Drops all values. */
  flush(): void {
    native().queueFlush(this.#handle.id);
    this.#values.clear();
    this.#serve();
  }

  /** Frees it, and rejects all that wait with `closed`. */
  [Symbol.dispose](): void {
    this.#handle.close();
    this.#values.clear();
    this.#serve();
  }

  #checkOpen(): void {
    if (this.#handle.isClosed) throw new GstError('closed', 'The queue is closed');
    if (this.#isFlushing) throw new GstError('state', 'The queue is flushing');
  }

  #add(value: T, weight: Weight): void {
    const { bytes, time } = this.level;
    if (bytes + weight[0] > MAX_SIZE || time + weight[1] >= 2n ** 63n)
      throw new GstError('limit', 'A queue cannot count that much');
    native().queuePush(this.#handle.id, ...weight);
    this.#values.set(this.#head + this.#values.size, value);
  }

  #drop(): boolean {
    return native().queueDropHead(this.#handle.id) && this.#values.delete(this.#head++);
  }

  async #take(options: { signal?: AbortSignal } | undefined, drops: boolean): Promise<T> {
    const [value] = await this.#wait(
      this.#takers,
      'empty',
      checkOptions(options, ['signal']).signal,
      (): [T] | false => {
        const head: [T] | false = !this.isEmpty && [this.#values.get(this.#head)!];
        if (head && drops) this.#drop();
        return head;
      },
    );
    return value;
  }

  /** Joins a line until `attempt` gives a result. */
  #wait<R>(
    line: Set<Waiter>,
    event: 'full' | 'empty',
    given: unknown,
    attempt: () => R | false,
  ): Promise<R> {
    const signal = checkSignal(given);
    signal?.throwIfAborted();
    return new Promise((resolve, reject) => {
      const leave = (): boolean => (
        signal?.removeEventListener('abort', abort),
        line.delete(waiter)
      );
      const abort = (): void => waiter.fail(signal?.reason as Error);
      const waiter: Waiter = {
        attempt() {
          const result = attempt();
          return result !== false && (resolve(result), leave());
        },
        fail: (error) => (leave(), reject(error)),
      };
      signal?.addEventListener('abort', abort);
      line.add(waiter);
      this.#serve();
      try {
        if (line.has(waiter)) this.emit(event);
      } catch (error) {
        waiter.fail(error as Error);
      }
    });
  }

  /** Lets the first of each line go on, for as long as one can. */
  #serve(): void {
    const serveFirst = (line: Set<Waiter>): boolean => {
      const [first] = line;
      try {
        return first !== undefined && (this.#checkOpen(), first.attempt());
      } catch (error) {
        first!.fail(error as Error);
        return true;
      }
    };
    while (serveFirst(this.#takers) || serveFirst(this.#pushers));
  }
}
