// Output as text and as JSON.
import { styleText } from 'node:util';

import { toSeconds } from '../common/time';
import { handleBehind } from '../core/runtime/wrappers';
import { isSample } from '../core/values/sample';

/** Replaces the control characters in text from a file or a stream, which the terminal would act on. */
export const harmless = (text: string): string =>
  text.replace(/(?![\n\t])[\p{Control}\p{Bidi_Control}]/gu, '\ufffd');

/** Writes a line to standard output. */
export const print = (text: string): void => void process.stdout.write(`${text}\n`);

/** Writes an error to standard error. */
export function complain(message: string): void {
  process.stderr.write(
    `${styleText('red', 'error', { stream: process.stderr })}: ${harmless(message)}\n`,
  );
}

function plain(_: string, value: unknown): unknown {
  // As text, since JSON's numbers are inexact for most readers.
  if (typeof value === 'bigint') return String(value);
  if (isSample(value)) return { caps: value.caps, size: value.data.length };
  if (value instanceof Error) return { ...value, message: value.message };
  return handleBehind(value)?.name ?? value;
}

/** Any of our values as JSON. An object of GStreamer's is its name. */
export const toJson = (value: unknown, indent = 2): string => JSON.stringify(value, plain, indent);

/** Any of our values on one line. */
export function toText(value: unknown): string {
  const json = toJson(value, 0) ?? '';
  return harmless(json.startsWith('"') ? (JSON.parse(json) as string) : json);
}

/** As `1:05` or `1:02:03`. */
export function clock(time: bigint | number): string {
  const seconds = Math.round(typeof time === 'bigint' ? toSeconds(time) : time);
  const two = (part: number): string => String(Math.floor(part) % 60).padStart(2, '0');
  const minutes = seconds / 60;
  return `${minutes < 60 ? Math.floor(minutes) : `${Math.floor(minutes / 60)}:${two(minutes)}`}:${two(seconds)}`;
}

/** Rows of two columns, indented and lined up. */
export function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(0, ...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`.trimEnd()).join('\n');
}
