// What C's number types can hold.

/** The least and the most. */
export type Bounds<T> = readonly [min: T, max: T];

/** The most that a `gint` holds. */
export const INT_MAX = 2 ** 31 - 1;
/** The most that a `gfloat` holds. */
export const FLOAT_MAX = 3.4028234663852886e38;

/** The whole range of each type, by its name less the "g". */
export const RANGES: Record<'int' | 'uint' | 'float', Bounds<number>> &
  Record<'int64' | 'uint64', Bounds<bigint>> = {
  int: [-INT_MAX - 1, INT_MAX],
  uint: [0, 2 ** 32 - 1],
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
  uint64: [0n, 2n ** 64n - 1n],
  float: [-FLOAT_MAX, FLOAT_MAX],
};
