import { wrongType } from './check';

/** Any typed array, `DataView` or `ArrayBuffer`. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Whether `value` is bytes, from whichever realm. */
export function isBytes(value: unknown): value is Bytes {
  return ArrayBuffer.isView(value) || /^(Shared)?ArrayBuffer$/.test(tagOf(value));
}

/** A view of the same memory. */
export function checkBytes(name: string, value: unknown): Uint8Array {
  if (!isBytes(value)) throw wrongType(name, 'a Buffer, typed array or ArrayBuffer', value);
  if (value instanceof Uint8Array && value.length > 0) return value;
  try {
    return ArrayBuffer.isView(value)
      ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
      : new Uint8Array(value);
  } catch {
    throw new TypeError(`Expected bytes for ${name}, got a buffer that is detached`);
  }
}
