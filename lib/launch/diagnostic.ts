import { checkString, wrongType } from '../common/check';
import { GstError, type GstErrorCode } from '../common/errors';
import { coverPasswords, maskPasswords } from '../common/mask';
import type { Span } from '../common/span';

/** What GStreamer accepts, though it is surely a mistake. */
export type WarningCode =
  | 'single-quotes'
  | 'missing-value'
  | 'repeated-name'
  | 'repeated-property'
  | 'out-of-range'
  | 'read-only'
  | 'ignored'
  | 'non-ascii'
  | 'automatic-name'
  | 'tee-without-queue'
  | 'version-dependent'
  | 'location';

/** One problem in a description. An error is one that GStreamer would refuse it for. */
export interface Diagnostic {
  severity: 'error' | 'warning';
  code: GstErrorCode | WarningCode;
  message: string;
  span: Span;
  /** What to do about it. */
  hint?: string;
}

const MAX_WIDTH = 100;

function diagnostic(
  severity: Diagnostic['severity'],
  code: Diagnostic['code'],
  message: string,
  span: Span,
  hint?: string,
): Diagnostic {
  return {
    severity,
    code,
    message: maskPasswords(message),
    span,
    ...(hint && { hint: maskPasswords(hint) }),
  };
}

/** An error. */
export function error(code: GstErrorCode, message: string, span: Span, hint?: string): Diagnostic {
  return diagnostic('error', code, message, span, hint);
}

/** A warning. */
export function warning(code: WarningCode, message: string, span: Span, hint?: string): Diagnostic {
  return diagnostic('warning', code, message, span, hint);
}

/** Columns on a terminal: none for a combining mark, two for a wide character. */
function widthOf(text: string): number {
  const wide = text.match(
    /[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60\p{Emoji_Presentation}]/gu,
  );
  return [...text.replace(/\p{Mark}/gu, '')].length + (wide?.length ?? 0);
}

/** The last text that was drawn, since a file may have many problems. */
let covered = { text: '', without: '' };

/** The line that `span` starts on, with carets under it and no passwords in it. */
function drawCaret(text: string, { offset, length, line, column }: Span): string {
  if (covered.text !== text) covered = { text, without: coverPasswords(text) };
  const lineEnd = text.indexOf('\n', offset);
  // Control characters could move the cursor, or worse.
  const whole = covered.without
    .slice(offset - column + 1, lineEnd < 0 ? undefined : lineEnd)
    .replace(/[\p{Control}\p{Bidi_Control}]/gu, ' ')
    .trimEnd();
  const start = whole.length > MAX_WIDTH ? Math.max(0, column - 1 - MAX_WIDTH / 2) : 0;
  const before = (start > 0 ? '…' : '') + whole.slice(start, column - 1);
  const rest = whole.slice(column - 1, start + MAX_WIDTH);
  const shown = before + rest + (whole.length > start + MAX_WIDTH ? '…' : '');
  const carets = '^'.repeat(Math.max(1, widthOf(rest.slice(0, length))));
  return `${line} | ${shown}\n${' '.repeat(String(line).length)} | ${' '.repeat(widthOf(before))}${carets}`;
}

function draw(text: string, heading: string, span: Span, hint: string | undefined): string {
  return [heading, drawCaret(text, span), ...(hint ? [`hint: ${hint}`] : [])].join('\n');
}

/** A diagnostic for people: its message, the line with carets under the fault, and the hint. */
export function render(text: string, { severity, message, span, hint }: Diagnostic): string {
  if (typeof text !== 'string') checkString('text', text);
  if (typeof span?.offset !== 'number') throw wrongType('diagnostic.span', 'a span', span);
  return draw(text, `${severity}: ${message}`, span, hint);
}

/** A diagnostic as an exception. With the text, its message has the drawing. */
export function toError({ code, message, span, hint }: Diagnostic, text?: string): GstError {
  const full = text === undefined ? message : draw(text, message, span, hint);
  return new GstError(code as GstErrorCode, full, { span, hint });
}
