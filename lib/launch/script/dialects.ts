// How each kind of shell cuts text into words. Every pattern is sticky, and scans a bounded stretch or
// consumes what it scans, so that a script takes time linear in its length.

/** One piece of a word: a variable, or the text that the function gives. */
export type Rule = readonly [RegExp, 'variable' | ((match: RegExpExecArray) => string)];

/** The ways in which shells differ. */
export interface Dialect {
  readonly name: 'sh' | 'cmd' | 'powershell' | 'systemd' | 'json';
  /** The command may have been written for human readers, with quotes and backslashes left out. */
  readonly isPasted: boolean;
  /** Blanks and comments. */
  readonly gap: RegExp;
  /** A comment marker that counts only where a command could begin. */
  readonly remark?: RegExp;
  /** A line continuation. Its group captures any blanks after the mark, which a real shell would not accept. */
  readonly continuation: RegExp;
  /** What ends a command. */
  readonly operator: RegExp;
  /** What takes the next word as a file. */
  readonly redirection?: RegExp;
  /** What opens commands within a word, up to a `)`. */
  readonly substitution?: RegExp;
  /** The openers and then the closers of blocks. */
  readonly brackets: readonly [string, string];
  readonly bare: readonly Rule[];
  /** Within double quotes. */
  readonly quoted: readonly Rule[];
  readonly singleQuoted: readonly Rule[];
}

const whole = ([text]: RegExpExecArray): string => text;
const nothing = (): string => '';
const group = ([, text]: RegExpExecArray): string => text ?? '';

const CONTROLS: Partial<Record<string, string>> = { n: '\n', t: '\t', r: '\r', s: ' ' };
const C_ESCAPE = /\\(?:x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|([0-7]{1,3})|([^]))/;

function unescapeC([, hex, unicode, octal, other]: readonly (string | undefined)[]): string {
  if (other !== undefined)
    return CONTROLS[other] ?? (/["'\\/; ]/.test(other) ? other : `\\${other}`);
  return String.fromCharCode(octal ? parseInt(octal, 8) : parseInt((hex ?? unicode)!, 16));
}

const C_ESCAPES: Rule = [new RegExp(C_ESCAPE.source, 'y'), unescapeC];

const UP_TO_QUOTE: Rule = [/[^'\r\n]+/y, whole];

/** Web pages put these into long words. */
const INVISIBLE: Rule = [/[\u200b\u2060\u00ad]/y, nothing];

/** Placeholders in manuals: `...`, `<file>`, `[OPTIONS]`, `{input}` and `{{ name }}`. */
const BLANK_TO_FILL: Rule = [
  /(?<!\S)(?:\.{3}|…)(?!\S)|<[A-Za-z][\w ./:-]{0,80}>|\[[A-Za-z][A-Za-z_ .-]{0,40}\]|\{[a-z_]{1,40}\}|\{\{[^{}\n]{1,80}\}\}|(?<!\S)PIPELINE[A-Z_-]*(?!\S)/y,
  'variable',
];

const SH_VARIABLE: Rule = [
  /\$(?:[A-Za-z_]\w*|[\d@*#?$!-]|\(\((?:[^()\n]|\([^()\n]{0,200}\)){0,500}\)\)|\{(?:[^{}\n]|\{[^{}\n]{0,200}\}){1,500}\})/y,
  'variable',
];

function sh(isPasted: boolean): Dialect {
  return {
    name: 'sh',
    isPasted,
    gap: /[^\S\n]+|#.*/y,
    remark: /\(\((?:[^()\n]|\([^()\n]{0,200}\)){0,500}\)\)/y,
    continuation: /\\([ \t]*)\r?\n/y,
    operator: /\n|\|[|&]?|&&|;;?&?|&(?!>)|\([ \t]*\)/y,
    redirection: isPasted
      ? /(?:\d?>[>|]?&?|&>>?|<<<|<(?![^>\n]{0,80}[^\s>\d]>|\S{0,80},))(?!\()/y
      : /(?:(?:\d+|\{\w+\})?(?:<<<|<[>&]?|>[>&|]?)|&>>?)(?!\()/y,
    substitution: /[$<>]\(/y,
    brackets: ['(', ')'],
    bare: [
      ...(isPasted ? [BLANK_TO_FILL] : []),
      INVISIBLE,
      SH_VARIABLE,
      [
        /\$'((?:\\[^]|[^'\\])*)'/y,
        ([, text]) =>
          text!.replace(new RegExp(C_ESCAPE, 'g'), (...parts: string[]) => unescapeC(parts)),
      ],
      [/\$(?=")/y, nothing],
      [/\\([^]?)/y, group],
      isPasted
        ? [/[^\s"'`\\;$()<[{\u200b\u2060\u00ad]+|;(?=[^\s;])|[$<[{]/y, whole]
        : [/[^\s"'`\\;$()<>|&\u200b\u2060\u00ad]+|\$/y, whole],
    ],
    quoted: [SH_VARIABLE, [/\\(?:([$`"\\])|\r?\n)/y, group], [/[^"`\\$\r\n]+/y, whole]],
    singleQuoted: [UP_TO_QUOTE],
  };
}

function cmd(isPasted: boolean, script: string): Dialect {
  // `%%i` is a variable only in a loop over it, and `!name!` only where that is switched on.
  const counters = new Set(
    Array.from(script.matchAll(/\bfor\b[^%\n]{0,200}%%([a-z])/gi), ([, letter]) => letter),
  );
  const isDelayed = /enabledelayedexpansion/i.test(script);
  const spellings = [
    /%~[a-z]*\d|%[A-Za-z_][\w()]{0,100}(?::[^%\n]{1,100})?%/.source,
    // On a command line, `%05d` is no argument.
    isPasted ? '' : /%[\d*]/.source,
    counters.size > 0 ? `%%(?:~[a-z]*)?[${[...counters].join('')}]` : '',
    isDelayed ? /![A-Za-z_][^\s!]{0,100}!/.source : '',
  ];
  const common: Rule[] = [
    [new RegExp(spellings.filter(Boolean).join('|'), 'y'), 'variable'],
    [/%%/y, () => '%'],
    // A program on Windows takes backslashes as they are, unless a quote follows them.
    [/((?:\\\\)+)(?=")/y, ([, pairs]) => pairs!.slice(pairs!.length / 2)],
    [/((?:\\\\)*)\\"/y, ([, pairs]) => `${pairs!.slice(pairs!.length / 2)}"`],
    [/\\+|[%!]/y, whole],
  ];
  return {
    name: 'cmd',
    isPasted,
    gap: isPasted ? /[^\S\n]+|#.*/y : /[^\S\n]+/y,
    remark: /@?rem\b.*|:.*|@/iy,
    continuation: /\^([ \t]*)\r?\n/y,
    operator: /\n|\|\|?|&&?/y,
    redirection: /\d?(?:>>?&?|<)/y,
    brackets: ['(', ')'],
    bare: [
      ...(isPasted ? [BLANK_TO_FILL] : []),
      INVISIBLE,
      ...common,
      [isDelayed ? /\^(?:\^(?=!))?([^]?)/y : /\^([^]?)/y, group],
      [
        isPasted ? /[^\s"\\^%!()\u200b\u2060\u00ad]+/y : /[^\s"\\^%!()<>|&\u200b\u2060\u00ad]+/y,
        whole,
      ],
    ],
    quoted: [...common, [/[^"\\%!\r\n]+/y, whole]],
    singleQuoted: [],
  };
}

const POWERSHELL_PIECES: Rule[] = [
  [/\$(?:\{[^}\n]{1,200}\}|(?:[A-Za-z]+:(?=\w))?\w+)/y, 'variable'],
  [/`([^]?)/y, ([, letter]) => (letter === 's' ? letter : (CONTROLS[letter!] ?? letter!))],
];

function powershell(isPasted: boolean): Dialect {
  return {
    name: 'powershell',
    isPasted,
    gap: /[^\S\n]+|<#[^]*?(?:#>|$)|#.*|--%(?=\s)/y,
    continuation: /`([ \t]*)\r?\n/y,
    operator: /\n|\|\|?|&&?|;/y,
    redirection: /[\d*]?>>?&?/y,
    substitution: /[$@]\(/y,
    brackets: ['({', ')}'],
    bare: [
      ...(isPasted ? [BLANK_TO_FILL] : []),
      INVISIBLE,
      [/@(["'])\r?\n[^]*?(?:\n\1@|$)|(?<!\S)@\w+/y, 'variable'],
      [/(?<=[ =])\([^()\n]{1,200}\)/iy, 'variable'],
      // Within a word, what follows a variable is text. At its start, it may be a member.
      [/(?<!\S)\$\w+(?:\.\w+|\[\w+\])+/y, 'variable'],
      ...POWERSHELL_PIECES,
      [/[^\s"'`$(){};|&\u200b\u2060\u00ad]+|\$/y, whole],
    ],
    quoted: [...POWERSHELL_PIECES, [/""/y, () => '"'], [/[^"`$\r\n]+/y, whole]],
    singleQuoted: [[/''/y, () => "'"], UP_TO_QUOTE],
  };
}

const SYSTEMD_PIECES: Rule[] = [
  [/\$\$|%%/y, ([text]) => text[0]!],
  [/\$\w+|\$\{\w+\}|%[A-Za-z]/y, 'variable'],
  C_ESCAPES,
];

const SYSTEMD_QUOTED: Rule[] = [
  [/\\\r?\n/y, (): string => ' '],
  ...SYSTEMD_PIECES,
  [/[^"'\\$%]+/y, whole],
];

/** The command of a systemd unit, which no shell reads. */
export const SYSTEMD: Dialect = {
  name: 'systemd',
  isPasted: false,
  gap: /\s+/y,
  continuation: /\\()\r?\n/y,
  operator: /;(?!\S)/y,
  brackets: ['', ''],
  bare: [...SYSTEMD_PIECES, [/[^\s"'\\$%]+|[$%]/y, whole]],
  quoted: SYSTEMD_QUOTED,
  singleQuoted: SYSTEMD_QUOTED,
};

/** An array of strings, as in a Dockerfile. */
export const JSON_ARRAY: Dialect = {
  name: 'json',
  isPasted: false,
  gap: /[\s,[\]]+/y,
  continuation: /\\[ \t]*()\r?\n/y,
  operator: /(?!)/y,
  brackets: ['', ''],
  bare: [],
  quoted: [[/\\\r?\n/y, nothing], C_ESCAPES, [/[^"\\]+/y, whole]],
  singleQuoted: [],
};

/** The shells that a script can be for. */
export type Shell = 'sh' | 'cmd' | 'powershell';

const FIXED = { sh: [sh(false), sh(true)], powershell: [powershell(false), powershell(true)] };

/** The dialect in which to read a script. */
export function dialectOf(shell: Shell, isPasted: boolean, script: string): Dialect {
  return shell === 'cmd' ? cmd(isPasted, script) : FIXED[shell][Number(isPasted)]!;
}
