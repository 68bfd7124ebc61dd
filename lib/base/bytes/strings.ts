// Text to and from the bytes of a string. The library finds where one ends, but does not convert.
import { endianness } from 'node:os';

import { checkString } from '../../common/check';

/** With no order named, it is this machine's. */
export type Encoding = 'utf8' | 'latin1' | `utf${16 | 32}${'' | 'le' | 'be'}`;

/** The bytes of one code unit, and so of the terminator. */
export const unitOf = (encoding: Encoding): number =>
  encoding.startsWith('utf16') ? 2 : encoding.startsWith('utf32') ? 4 : 1;

/** Turns little-endian units into the encoding's, or back, in place. */
function ordered(encoding: Encoding, bytes: Buffer): Buffer {
  if (encoding.endsWith('le') || (!encoding.endsWith('be') && endianness() === 'LE')) return bytes;
  return unitOf(encoding) === 2 ? bytes.swap16() : bytes.swap32();
}

/** What is no character becomes U+FFFD. */
export function decodeString(encoding: Encoding, bytes: Buffer): string {
  if (encoding === 'utf8' || encoding === 'latin1') return bytes.toString(encoding);
  const units = ordered(encoding, Buffer.from(bytes));
  if (unitOf(encoding) === 2) return units.toString('utf16le').replace(/\p{Surrogate}/gu, '\ufffd');
  let text = '';
  for (let at = 0; at < units.length; at += 4) {
    const point = units.readUInt32LE(at);
    const isCharacter = point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
    text += isCharacter ? String.fromCodePoint(point) : '\ufffd';
  }
  return text;
}

/** With its terminator. Throws for a NUL, and for a character that the encoding lacks. */
export function encodeString(encoding: Encoding, value: unknown): Buffer {
  const text = `${checkString('text', value)}\0`;
  const stray = (encoding === 'latin1' ? /[\u{100}-\u{10ffff}]/u : /\p{Surrogate}/u).exec(text);
  if (stray) {
    const code = stray[0].codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
    throw new RangeError(`Expected ${encoding} for text, got U+${code} at index ${stray.index}`);
  }
  if (encoding === 'utf8' || encoding === 'latin1') return Buffer.from(text, encoding);
  if (unitOf(encoding) === 2) return ordered(encoding, Buffer.from(text, 'utf16le'));
  const units = Buffer.alloc(text.length * 4);
  let size = 0;
  for (const character of text) size = units.writeUInt32LE(character.codePointAt(0)!, size);
  return ordered(encoding, units.subarray(0, size));
}
