// The segments of one rendition. The plugin reads them as one stream per splice (timestamp discontinuity).
import { setTimeout as sleep } from 'node:timers/promises';

import type { Element } from '../../../index';
import { BLOCK, NO_BYTES } from '../bytes';
import type { Container } from '../container-input';
import type { Network } from '../download';
import { cannotRead } from '../http';
import { checkSegment, fetchResource } from './fetch';
import type { Segment, SegmentList } from './segments';

/** HLS has players begin this many segments before the end of a live playlist. */
const LIVE_SEGMENTS = 3;
/** A live playlist that does not change for this many segment durations counts as abandoned. */
const MOST_STALE_SEGMENTS = 10;

/** A segment with its times, in nanoseconds from the rendition's start. */
interface Timed extends Segment {
  start: bigint;
  /** Where the last splice was. */
  splice: bigint;
}

/** The container that a rendition's segments make. */
export class Rendition implements Container {
  readonly settings: Container['settings'];
  readonly #network: Network;
  readonly #url: URL;
  readonly #reload: () => Promise<SegmentList>;
  readonly #segments: Timed[] = [];
  #isComplete: boolean;
  #reloading: Promise<void> | undefined;

  constructor(network: Network, url: URL, list: SegmentList, reload: () => Promise<SegmentList>) {
    this.settings = { segmented: true, periods: list.hasPeriods };
    this.#network = network;
    this.#url = url;
    this.#reload = reload;
    this.#isComplete = list.isComplete;
    this.#add(list.isComplete ? list.segments : list.segments.slice(-LIVE_SEGMENTS));
  }

  hasEnd(): boolean {
    return this.#isComplete;
  }

  serve(source: Element): void {
    const { job } = this.#network;
    let chunks = this.#chunksFrom(0);
    source.on('open', (time: bigint) => {
      const index = Math.max(
        0,
        this.#segments.findLastIndex(({ start }) => start <= time),
      );
      chunks = this.#chunksFrom(index);
      return this.#segments[index]?.splice ?? 0n;
    });
    source.on(
      'splice-after',
      (time: bigint) => this.#segments.find(({ splice }) => splice > time)?.splice ?? -1n,
    );
    source.on('read', () =>
      job.answer<Uint8Array | null>(async () => (await chunks.next()).value ?? NO_BYTES, null),
    );
    source.on('size', () => -1);
  }

  #add(segments: Segment[]): void {
    for (const segment of segments) {
      const last = this.#segments.at(-1);
      // Give each segment a distinct start time, whatever duration the playlist states.
      const seconds = Math.min(Math.max(last?.seconds || 0, 1e-3), 1e6);
      const start = last ? last.start + BigInt(Math.round(seconds * 1e9)) : 0n;
      const splice = last && !segment.isSplice ? last.splice : start;
      this.#segments.push({ ...segment, start, splice });
    }
  }

  /** Ends at the next splice. */
  async *#chunksFrom(first: number): AsyncGenerator<Uint8Array, undefined> {
    let head: Buffer | undefined;
    for (let index = first; ; index++) {
      while (index >= this.#segments.length && !this.#isComplete)
        await (this.#reloading ??= this.#awaitMore().then(() => (this.#reloading = undefined)));
      const segment = this.#segments[index];
      if (!segment || (index > first && segment.isSplice)) return;
      if (index === first && segment.header)
        yield (head = await fetchResource(this.#network, segment.header));
      const bytes = await fetchResource(this.#network, segment);
      await checkSegment(segment.url, bytes, (head ??= bytes));
      for (let at = 0; at < bytes.length; at += BLOCK) yield bytes.subarray(at, at + BLOCK);
    }
  }

  async #awaitMore(): Promise<void> {
    const last = this.#segments.at(-1);
    const ms = 500 * Math.min(Math.max(last?.seconds ?? 0, 1), 60);
    const [from, to] = last?.span ?? [-Infinity, -Infinity];
    for (let tries = 0; tries < 2 * MOST_STALE_SEGMENTS; tries++) {
      if (tries > 0) await sleep(ms, undefined, { signal: this.#network.job.signal, ref: false });
      const { segments, isComplete } = await this.#reload();
      // A cache may answer with an older playlist than the last.
      const added = segments.filter(({ span }) => span[0] > (from + to) / 2);
      if (last && added[0] && added[0].span[0] - to > (to - from) / 2) {
        const problem = 'it is live, and has dropped segments before they were read';
        throw cannotRead(this.#url, 'resource/read', problem);
      }
      this.#add(added);
      this.#isComplete = isComplete;
      if (added.length > 0 || isComplete) return;
    }
    throw cannotRead(this.#url, 'timeout', 'its playlist is live, and no longer gets new segments');
  }
}
