import { Transform } from 'node:stream';

import { checkBoolean, checkInteger, checkOptions, checkRecord, outOfRange } from '../common/check';
import { GstError } from '../common/errors';
import { Adapter } from './adapter';
import { ByteReader } from './bytes/byte-reader';
import { MAX_SIZE, notEnough } from './bytes/memory';
import { scalarOf, type ScalarType } from './bytes/scalars';

/** For `reframe`: either `size` or `prefix`. */
export interface ReframeOptions {
  /** The size of each frame. */
  size?: number;
  /** With `size`: gives a short last frame, which is otherwise an error. */
  partial?: boolean;
  /** The type of the length that stands before each frame, and is no part of it. */
  prefix?: Extract<ScalarType, `uint${string}`>;
  /** With `prefix`: a greater length is the error `limit`. 64 MiB. */
  maxSize?: number;
}

/**
 * A Node stream that takes bytes cut anywhere, and gives a Buffer for each frame.
 *
 * @example
 * ```ts
 * import { Readable } from 'node:stream';
 * import { reframe } from 'gst-node/base';
 *
 * const pieces = Readable.from([Buffer.from('abc'), Buffer.from('def')]);
 * const frames = await pieces.pipe(reframe({ size: 2 })).toArray();
 * frames.map(String); // => ['ab', 'cd', 'ef']
 * ```
 */
export function reframe(options: ReframeOptions): Transform {
  const isFixed = checkRecord('options', options).prefix === undefined;
  const given = checkOptions(options, isFixed ? ['size', 'partial'] : ['prefix', 'maxSize']);
  const { prefix, partial = false, maxSize = 64 << 20 } = given;
  const size = isFixed ? checkInteger('size', given.size, 1, MAX_SIZE) : undefined;
  const header = isFixed ? 0 : scalarOf('prefix', prefix).size;
  if (!isFixed && !prefix!.startsWith('uint'))
    throw outOfRange('prefix', 'an unsigned type', prefix);
  checkBoolean('partial', partial);
  checkInteger('maxSize', maxSize, 0, MAX_SIZE);
  const adapter = new Adapter();

  /** The bytes that the next frame takes, as far as that is known. */
  const wanted = (): number => {
    if (size !== undefined || adapter.available < header) return size ?? header;
    const length = new ByteReader(adapter.peek(header)).getArray(prefix!, 1)[0]!;
    if (length > maxSize)
      throw new GstError('limit', `A frame of ${length} bytes is over maxSize, ${maxSize}`);
    return header + Number(length);
  };
  return new Transform({
    readableObjectMode: true,
    transform(chunk: Buffer, _, done) {
      try {
        adapter.push(chunk);
        for (let total = wanted(); total <= adapter.available; total = wanted())
          this.push(adapter.flush(header).take(total - header));
      } catch (error) {
        return done(error as Error);
      }
      done();
    },
    flush(done) {
      if (adapter.available === 0) done();
      else if (partial) done(null, adapter.take(adapter.available));
      else done(notEnough(wanted(), adapter.available));
    },
    destroy(error, done) {
      adapter[Symbol.dispose]();
      done(error);
    },
  });
}
