// Formats a file that holds a bare description, and keeps its comments.
import { Locator } from '../../common/span';
import { format } from '../format';
import { tokensOf } from '../tokens';
import { bareDescription, plainLines } from './file';

interface Comment {
  /** Counting from 1. */
  line: number;
  text: string;
  hasOwnLine: boolean;
}

function commentsIn(file: string, description: string): Comment[] {
  const kept = description.split('\n');
  return plainLines(file)
    .split('\n')
    .flatMap((line, at) => {
      const code = kept[at] ?? '';
      // It begins at the first "#" that the description does not have.
      const parts = line.split('#').slice(code.split('#').length);
      const text = `#${parts.join('#')}`.trimEnd();
      return parts.length > 0 ? { line: at + 1, text, hasOwnLine: code.trim() === '' } : [];
    });
}

/** The file in canonical form. Each comment stays before the token that it was before. */
export function formatBareFile(file: string, multiline: boolean): string {
  const description = bareDescription(file);
  const formatted = format(description, { multiline });
  const locator = new Locator(description);
  const lines = Array.from(
    tokensOf(description),
    ({ start, end }) => locator.span(start, end).line,
  );
  const starts = Array.from(tokensOf(formatted), ({ start }) => start);
  let [text, copied, token] = ['', 0, 0];
  const copyUpTo = (end: number): void => {
    if (end <= copied) return;
    const indent =
      copied > 0 ? /[ ]*$/.exec(formatted.slice(Math.max(0, copied - 200), copied))![0] : '';
    text += (multiline || copied === 0 ? indent : '  ') + formatted.slice(copied, end).trimEnd();
    copied = end;
  };
  for (const comment of commentsIn(file, description)) {
    while (token < lines.length && lines[token]! <= comment.line) token++;
    copyUpTo(token < lines.length ? (starts[token] ?? formatted.length) : formatted.length);
    const isAtLineStart = text === '' || text.endsWith('\n');
    text += `${isAtLineStart ? '' : comment.hasOwnLine ? '\n' : ' '}${comment.text}\n`;
  }
  copyUpTo(formatted.length);
  const ended = text.endsWith('\n') ? text : `${text}\n`;
  return file.includes('\r\n') ? ended.replaceAll('\n', '\r\n') : ended;
}
