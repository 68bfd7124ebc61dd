// Where a writer's bytes go.
import { isBytes, type Bytes } from '../../common/bytes';
import { checkBoolean, checkOptions } from '../../common/check';
import { GstError } from '../../common/errors';
import { allocate, checkSize, MAX_SIZE, Memory } from './memory';

/** For a writer with memory of its own. */
export interface WriterOptions {
  /** The bytes to set aside at first. */
  size?: number;
  /** Makes that the limit, beyond which a write throws `limit`. */
  fixed?: boolean;
}

const FIRST_SIZE = 64;

/** Memory that grows, unless it is fixed or the caller's. */
export class Output {
  memory: Memory;
  readonly isFixed: boolean;
  /** How many bytes count as written from the start. */
  readonly initialSize: number = 0;

  constructor(target: Bytes | WriterOptions | undefined, options?: { initialized?: boolean }) {
    const { initialized = false } = checkOptions(options, ['initialized']);
    checkBoolean('initialized', initialized);
    if (isBytes(target)) {
      [this.memory, this.isFixed] = [new Memory(target), true];
      if (initialized) this.initialSize = this.memory.size;
      return;
    }
    const { fixed = false, size = fixed ? undefined : FIRST_SIZE } = checkOptions(target, [
      'size',
      'fixed',
    ]);
    this.isFixed = checkBoolean('fixed', fixed);
    this.memory = new Memory(allocate(checkSize('size', size)));
  }

  /** Makes sure that the first `end` bytes are there, of which `used` hold something. */
  reserve(used: number, end: number): Memory {
    const { memory } = this;
    if (end <= memory.size) return memory;
    if (this.isFixed)
      throw new GstError(
        'limit',
        `That needs ${end} bytes in all, but the writer has ${memory.size}`,
      );
    const larger = allocate(Math.max(end, Math.min(MAX_SIZE, memory.size * 2)));
    larger.set(memory.view(0, used));
    return (this.memory = new Memory(larger));
  }

  /** A copy of the first bytes. */
  copy(size: number): Buffer {
    const copy = allocate(size);
    copy.set(this.memory.view(0, size));
    return copy;
  }
}
