// What `Element.query` can ask.

/** The answer to each query. Times are nanoseconds, and null where there is none. */
export interface Queries {
  /** How long data takes to get here from a live source, and how long it could be held up. */
  latency: { live: boolean; min: bigint; max: bigint | null };
  /** Whether a seek can work, and between which times. */
  seeking: { seekable: boolean; start: bigint | null; end: bigint | null };
  /** How full the queue is, and which parts of the stream it holds, as shares from 0 to 1. */
  buffering: {
    busy: boolean;
    percent: number;
    mode: 'stream' | 'download' | 'timeshift' | 'live';
    ranges: { start: number; stop: number }[];
  };
}

/** Their names. */
export const QUERY_TYPES: readonly (keyof Queries)[] = ['latency', 'seeking', 'buffering'];
