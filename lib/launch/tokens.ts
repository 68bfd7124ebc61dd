// The tokens of a description. As in GStreamer, the longest one wins wherever it stands, and most
// of the language's oddities follow from that. Every scan here is linear.
import { skipBlanks } from '../peg/parser';

/** `stray` is a character that means nothing alone. `cut` is the rest after a non-ASCII one. */
export type TokenKind =
  | 'name'
  | 'assignment'
  | 'preset'
  | 'pad'
  | 'reference'
  | 'link'
  | 'uri'
  | 'open'
  | 'close'
  | 'comma'
  | 'stray'
  | 'cut'
  | 'end';

const [NAME_START, NAME, SCHEME_START, SCHEME, MEDIA, BEFORE_PATH, BLANK] = [
  1, 2, 4, 8, 16, 32, 64,
];

const ASCII = String.fromCharCode(...new Uint8Array(128).keys());
const CLASSES = new Uint8Array(ASCII.length);

for (const [pattern, bit] of [
  [/\w/g, NAME_START],
  [/[\w%:-]/g, NAME],
  [/[a-z]/gi, SCHEME_START],
  [/[a-z\d+,.-]/gi, SCHEME],
  [/[a-z\d-]/gi, MEDIA],
  // GStreamer means "a dot or a name" here, but its pattern lists the letters of "identifier".
  [/[".{}_identfr]/g, BEFORE_PATH],
  [/\s/g, BLANK],
] as const) {
  for (const member of ASCII.match(pattern)!) CLASSES[member.charCodeAt(0)]! |= bit;
}

function is(text: string, at: number, kind: number): boolean {
  const code = at < text.length ? text.charCodeAt(at) : 128;
  return code < 128 && (CLASSES[code]! & kind) !== 0;
}

function skip(text: string, from: number, kind: number): number {
  let at = from;
  while (is(text, at, kind)) at++;
  return at;
}

/** The end of a value, or -1. A backslash always escapes what follows, even if escaped itself. */
function valueEnd(text: string, start: number): number {
  let end = start;
  for (; end < text.length; end++) {
    const isEscaped = end > start && text[end - 1] === '\\' && text[end] !== '\n';
    if (is(text, end, BLANK) && !isEscaped) break;
  }
  const quote = text[start];
  if (quote !== '"' && quote !== "'") return end > start ? end : -1;
  for (let at = text.indexOf(quote, start + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    end = Math.max(end, at + 1);
    if (text[at - 1] !== '\\') break;
  }
  return end;
}

/** The end of `= value` from `from` on, or -1. */
function assignmentEnd(text: string, from: number): number {
  const sign = skipBlanks(text, from);
  return text[sign] === '=' ? valueEnd(text, skipBlanks(text, sign + 1)) : -1;
}

/** The end of the `type/s` that caps begin with, or -1. */
function mediaTypeEnd(text: string, from: number): number {
  const start = skipBlanks(text, from);
  const slash = skip(text, start, MEDIA);
  return slash > start && text[slash] === '/' && is(text, slash + 1, MEDIA) ? slash + 2 : -1;
}

/** An operator, caps and a second operator are one token, in which quotes protect nothing. */
function linkEnd(text: string, start: number): number {
  let end = start + 1;
  for (let at = mediaTypeEnd(text, end); at >= 0 && at < text.length;) {
    const [before, character] = [text[at - 1], text[at++]];
    if (character === '!' || character === ':') end = at;
    if (character === '!' && before !== '\\') break;
    if (character === ';' && before !== '\\' && before !== ',') at = mediaTypeEnd(text, at);
  }
  return end;
}

/** Finds the token at a place, and remembers it: a grammar asks several times about each. */
export class Tokenizer {
  kind: TokenKind = 'end';
  end = 0;
  #text = '';
  #start = -1;
  /** No URI begins before this, which spares `a.b.c.d…` a scan from each of its tokens. */
  #noSchemeBefore = 0;

  /** Begins a new text. */
  reset(text: string): void {
    this.#text = text;
    this.#start = -1;
    this.#noSchemeBefore = 0;
  }

  /** Sets `kind` and `end` for the token at `start`, which is not a blank. */
  read(start: number): TokenKind {
    if (start === this.#start) return this.kind;
    if (start < this.#start) this.#noSchemeBefore = 0;
    this.#start = start;
    this.end = start;
    this.kind = 'end';
    if (start < this.#text.length) this.#classify(this.#text, start);
    return this.kind;
  }

  #offer(kind: TokenKind, end: number): void {
    if (end <= this.end) return;
    this.kind = kind;
    this.end = end;
  }

  #classify(text: string, start: number): void {
    const first = text[start]!;
    if (is(text, start, NAME_START)) {
      this.#classifyWord(text, start);
    } else if (first === '!' || first === ':') {
      this.#offer('link', linkEnd(text, start));
    } else if (first === '.' && is(text, start + 1, NAME_START)) {
      this.#offer('pad', skip(text, start + 1, NAME));
    } else if (text.startsWith('@preset', start)) {
      this.#offer('preset', assignmentEnd(text, start + '@preset'.length));
    } else if (first > '\x7f') {
      this.#offer('cut', text.length);
    }
    const slash = is(text, start, BEFORE_PATH) ? start + 1 : start;
    if (slash < text.length && text[slash] === '/') this.#offer('uri', valueEnd(text, slash + 1));
    const kind =
      first === '(' ? 'open' : first === ')' ? 'close' : first === ',' ? 'comma' : 'stray';
    this.#offer(kind, start + 1);
  }

  #classifyWord(text: string, start: number): void {
    const end = skip(text, start, NAME);
    this.#offer('name', end);
    const next = skipBlanks(text, end);
    if (next === text.length) return;
    if (text[next] === '=') this.#offer('assignment', assignmentEnd(text, next));
    if (text[next] === '.') {
      const padEnd = is(text, end + 1, NAME_START) ? skip(text, end + 1, NAME) : end + 1;
      if (next === end) this.#offer('reference', padEnd);
      const bracket = skipBlanks(text, next + 1);
      if (text[bracket] === '(') this.#offer('open', bracket + 1);
    }
    const mayBeUri = next === end && text[end] !== '=' && start >= this.#noSchemeBefore;
    if (!mayBeUri || !is(text, start, SCHEME_START)) return;
    const colon = skip(text, start, SCHEME);
    if (!text.startsWith('://', colon)) this.#noSchemeBefore = colon;
    else this.#offer('uri', Math.max(colon + 3, valueEnd(text, colon + 3)));
  }
}

/** One token, and where it is. */
export interface Token {
  kind: TokenKind;
  start: number;
  end: number;
}

/** The tokens of a text, in order. */
export function* tokensOf(text: string): Generator<Token> {
  const tokens = new Tokenizer();
  tokens.reset(text);
  for (let start = 0; (start = skipBlanks(text, start)) < text.length; start = tokens.end)
    yield { kind: tokens.read(start), start, end: tokens.end };
}

/** Whether `text` is one whole token of that kind, when more follows it. */
export function isToken(kind: TokenKind, text: string): boolean {
  const tokens = new Tokenizer();
  tokens.reset(`${text} x`);
  return tokens.read(0) === kind && tokens.end === text.length;
}
