// What kind of media some bytes are.
import { open, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';

import { untilAborted } from '../common/abort';
import { checkBytes, type Bytes } from '../common/bytes';
import { checkFunction, checkOptions, checkSignal, checkString, show } from '../common/check';
import { GstError, messageOf } from '../common/errors';
import { isUrl } from '../core/object/property-table';
import { resultOf } from '../core/runtime/mailbox';
import { trustedCaps, type Caps } from '../core/values/caps';
import { native, type FindingWire } from './addon';
import { checkSize } from './bytes/memory';

/** A type, and how sure it is, from 1 to 100. */
export interface FoundType {
  caps: Caps;
  probability: number;
}

/** For `typeFindRange`. */
export interface TypeFindOptions {
  /** An extension or a file name. Its types are tried first. */
  extension?: string;
  /** The length of the stream. Some types can be told only with it. */
  size?: number;
  signal?: AbortSignal;
}

/** Each read is twice as long as the last, within these, so that a search starts again only a few times. */
const [FIRST_READ, LONGEST_READ] = [64 << 10, 4 << 20];
/** A stream made to lead a search on and on is given up after this much. */
const MOST_READ = 128 << 20;

const toFound = (wire: FindingWire): FoundType | null =>
  wire?.[0] === 'found' ? { caps: trustedCaps(wire[1]), probability: wire[2] } : null;

const extensionOf = (name: unknown): string =>
  checkString('extension', name).split('.').at(-1)!.toLowerCase();

const optionalExtension = (name: unknown): string | null =>
  name === undefined ? null : extensionOf(name);

/** The type of a stream that starts with these bytes, or null. */
export function typeFind(bytes: Bytes, options?: { extension?: string }): FoundType | null {
  const extension = optionalExtension(checkOptions(options, ['extension']).extension);
  const data = checkBytes('bytes', bytes);
  return data.length === 0 ? null : toFound(native().findTypeOfBytes(data, extension));
}

/** The type that an extension or a file name suggests, or null. It is a guess, of probability 50. */
export function typeFindExtension(name: string): FoundType | null {
  return toFound(native().findTypeOfExtension(extensionOf(name)));
}

/** The type of a stream, or null. `read` gives fewer bytes than `length` only at the end. */
export async function typeFindRange(
  read: (offset: number, length: number) => Bytes | PromiseLike<Bytes>,
  options?: TypeFindOptions,
): Promise<FoundType | null> {
  checkFunction('read', read);
  const given = checkOptions(options, ['extension', 'size', 'signal']);
  const [extension, signal] = [optionalExtension(given.extension), checkSignal(given.signal)];
  let end = given.size === undefined ? null : checkSize('size', given.size);
  const [offsets, pieces]: [number[], Uint8Array[]] = [[], []];
  for (let ahead = FIRST_READ, total = 0; ; ahead = Math.min(LONGEST_READ, ahead * 2)) {
    signal?.throwIfAborted();
    const finding = await resultOf(native().findTypeOfRanges(offsets, pieces, end, extension), {
      signal,
    });
    if (finding?.[0] !== 'read') return toFound(finding);
    const [, offset, wanted] = finding;
    const length = Math.min(Math.max(wanted, ahead), (end ?? Infinity) - offset);
    if ((total += Math.max(length, ahead)) > MOST_READ || offset + length > Number.MAX_SAFE_INTEGER)
      return null;
    const bytes = checkBytes(
      'the result of read',
      await untilAborted(read(offset, length), signal),
    );
    if (bytes.length < length) end = offset + bytes.length;
    if (bytes.length === 0) continue;
    offsets.push(offset);
    pieces.push(new Uint8Array(bytes.subarray(0, length)));
  }
}

/**
 * The type of a file, or null. Only as much is read as is needed.
 *
 * @example
 * ```ts
 * import { typeFindFile } from 'gst-node/base';
 *
 * (await typeFindFile('in.wav'))?.caps.name; // => 'audio/x-wav'
 * ```
 */
export async function typeFindFile(
  path: string | URL,
  options?: { signal?: AbortSignal },
): Promise<FoundType | null> {
  const name = isUrl(path) ? fileURLToPath(path.href) : checkString('path', path);
  const signal = checkSignal(checkOptions(options, ['signal']).signal);
  const refuse = (cause: unknown): never => {
    const isMissing = (cause as NodeJS.ErrnoException).code === 'ENOENT';
    const problem = `Cannot read ${show(name)}: ${isMissing ? 'there is no such file' : messageOf(cause)}`;
    throw new GstError(isMissing ? 'resource/not-found' : 'resource/open-read', problem, { cause });
  };
  const info = await stat(name).catch(refuse);
  // Opening a pipe could wait for ever.
  if (!info.isFile()) refuse(new Error('it is no regular file'));
  const file = await open(name).catch(refuse);
  const read = async (position: number, length: number): Promise<Buffer> => {
    const { buffer, bytesRead } = await file
      .read(Buffer.alloc(length), 0, length, position)
      .catch(refuse);
    return buffer.subarray(0, bytesRead);
  };
  try {
    return await typeFindRange(read, {
      size: info.size,
      extension: extname(name),
      ...(signal && { signal }),
    });
  } finally {
    await file.close();
  }
}
