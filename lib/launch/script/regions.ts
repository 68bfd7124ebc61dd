// The parts of a file that are script. Each keeps its offsets: what is not script in it is blanked.
import { codeBlocksIn } from './code-blocks';
import { dialectOf, JSON_ARRAY, SYSTEMD, type Dialect, type Shell } from './dialects';

/** Text for one shell. */
export interface Region {
  readonly text: string;
  readonly dialect: Dialect;
  /** Maps an offset in `text` to the offset in the file. */
  readonly place: (offset: number) => number;
  /** What may be changed in it: nothing within a string, and no line break in a line of prose. */
  readonly room: 'none' | 'line' | 'lines';
  /** More arguments come from elsewhere, as they do for an ENTRYPOINT. */
  readonly isOpenEnded?: boolean;
}

/** What a file is. */
export type FileKind = Shell | 'dockerfile' | 'systemd' | 'markdown';

const BY_NAME: [RegExp, FileKind][] = [
  [/\.(sh|bash|zsh|ksh)$/i, 'sh'],
  [/\.(bat|cmd)$/i, 'cmd'],
  [/\.psm?1$/i, 'powershell'],
  [/\.(md|markdown|mdx)$/i, 'markdown'],
  [/\.service$/i, 'systemd'],
  [/(^|[/\\.])(docker|container)file(\.[\w-]+)?$/i, 'dockerfile'],
];

const BY_LANGUAGE: [RegExp, FileKind | undefined][] = [
  [/^(bat|batch|cmd|dos)$/, 'cmd'],
  [/^(powershell|pwsh|ps1?)$/, 'powershell'],
  [/^docker(file)?$/, 'dockerfile'],
  [/^(ini|systemd|service)$/, 'systemd'],
  [/^(|(ba|z|k)?sh|shell(-?session|script)?|console|terminal|te?xt|plain(text)?|none)$/, undefined],
];

const POWERSHELL =
  /[ \t]`[ \t]*\r?\n|^[ \t]*(?:PS [A-Z]:|PS>|<#|param *\(|(?:Write|Set|Get|Start|New)-[A-Z]|\$\w+ +=|& +["'$.])|\$env:\w/m;
const CMD =
  /^[ \t]*(?:@echo|@?(?:rem|REM) |setlocal\b|"?[A-Z]:\\)|[ \t]\^[ \t]*\r?\n|%~[a-z]*\d|%(?![\dA-F]{2}%)[A-Z_]{2}\w{0,100}%|^@ECHO/m;

/** The kind of file that a name stands for, if any. */
export const kindByName = (name: string): FileKind | undefined =>
  BY_NAME.find(([pattern]) => pattern.test(name))?.[1];

/** The shell that a script is for, by its looks. */
export function shellOf(text: string): Shell {
  if (text.startsWith('#!')) return /^.*(pwsh|powershell)/.test(text) ? 'powershell' : 'sh';
  if (/ \\\r?\n/.test(text) && !/^@echo|[`^]\r?$/im.test(text)) return 'sh';
  return POWERSHELL.test(text) ? 'powershell' : CMD.test(text) ? 'cmd' : 'sh';
}

/** The kind of a file, by its looks. */
export function kindOf(text: string): FileKind {
  if (text.startsWith('#!')) return shellOf(text);
  const hasHereDocument = /<<-?[ \t]*["']?[A-Z]/.test(text);
  if (
    /^[ \t>]*(?:```|~~~)/m.test(text) &&
    !(hasHereDocument && text.search(/<</) < text.search(/```|~~~/))
  )
    return 'markdown';
  if (/^(?:FROM[ \t]+\S|(?:RUN|CMD|ENTRYPOINT)[ \t])/m.test(text)) return 'dockerfile';
  if (/^(?:\[Service\]|ExecStart[ \t]*=)/m.test(text)) return 'systemd';
  const shell = shellOf(text);
  const hasProse = /^[A-Z][a-z']+,?(?: [a-z`][^\s=]*){1,3}(?: |:|\r?$)/m.test(text);
  return shell === 'sh' && hasProse && !hasHereDocument ? 'markdown' : shell;
}

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** A prompt that would be taken for a comment, a redirection or a part of the first word. */
const PROMPT = /^[ \t]*(?:(?:PS ?)?[A-Z]:\\[^>\n]{0,200}>|PS>|>[> ]*)/gm;

function regionAt(
  start: number,
  text: string,
  dialect: Dialect,
  room: Region['room'] = 'lines',
): Region {
  return { text, dialect, room, place: (offset) => start + offset };
}

function script(start: number, text: string, shell: Shell, isPasted: boolean): Region {
  return regionAt(
    start,
    isPasted ? text.replace(PROMPT, blank) : text,
    dialectOf(shell, isPasted, text),
  );
}

/** The lines that belong together, with any comment lines among them turned into continuations. */
function* logicalLines(
  text: string,
  comment: RegExp,
  skipsEmpty = false,
): Generator<[start: number, text: string]> {
  let [start, joined] = [0, ''];
  for (const { 0: line, index } of text.matchAll(/[^\n]*\n?/g)) {
    const isComment = comment.test(line);
    if (joined === '') start = index;
    if (isComment && joined === '') continue;
    // Docker passes over an empty line too.
    if (joined !== '' && line !== '' && line.trim() === '' && skipsEmpty) {
      joined += ' '.repeat(line.length);
      continue;
    }
    joined += isComment && line.length > 1 ? `${' '.repeat(line.length - 2)}\\\n` : line;
    if (line !== '' && (isComment || /\\[ \t]*\r?\n$/.test(line.slice(-100)))) continue;
    yield [start, joined];
    joined = '';
  }
}

const INSTRUCTION =
  /^[ \t]*(?:ONBUILD[ \t]+)?(?:HEALTHCHECK(?:[\s\\]+--[^\s\\]+)*[\s\\]+)?(?:RUN|CMD|ENTRYPOINT)(?:[\s\\]+--[^\s\\]+)*[\s\\]+/i;

function* dockerfile(offset: number, text: string): Generator<Region> {
  let resumeAt = 0;
  for (const [start, line] of logicalLines(text, /^[ \t]*#/, true)) {
    if (start < resumeAt) continue;
    const from = INSTRUCTION.exec(line)?.[0].length;
    const delimiter = /<<-?["']?([A-Za-z_]\w*)/.exec(line)?.[1];
    const body = start + line.length;
    let end = body;
    if (delimiter !== undefined) {
      const closer = new RegExp(`^\\t*${delimiter}\\r?$|(?![^])`, 'gm');
      closer.lastIndex = body;
      [end, resumeAt] = [closer.exec(text)!.index, closer.lastIndex];
    }
    if (from === undefined) continue;
    // Docker takes blanks after a backslash, and a here-document by itself is the script.
    const command = line.slice(from).replace(/\\([ \t]+)(?=\r?\n)/g, '$1\\');
    if (command.startsWith('<<')) yield script(offset + body, text.slice(body, end), 'sh', false);
    else if (/^\[[\s\\]*"/.test(command))
      yield {
        ...regionAt(offset + start + from, command, JSON_ARRAY, 'none'),
        isOpenEnded: /^\s*ENTRYPOINT/i.test(line),
      };
    else yield script(offset + start + from, command + text.slice(body, end), 'sh', false);
  }
}

function* unit(offset: number, text: string): Generator<Region> {
  for (const [start, line] of logicalLines(text, /^[ \t]*[#;]/)) {
    const from = /^[ \t]*Exec\w+[ \t]*=[ \t]*[-@:+!]*/.exec(line)?.[0].length;
    if (from !== undefined) yield regionAt(offset + start + from, line.slice(from), SYSTEMD);
  }
}

/** A command outside a fence: in backquotes, or at the start of a line and up to the end of its paragraph. */
const IN_PROSE =
  /(?<!`)(`{1,2})(?!`)([^`]{1,4000})\1(?!`)|^[ \t>]*(?:[-*+] +)?(?:\S{0,80}[$#%>] +)?(?:(?:sudo|env|exec|timeout|\d\w*|\w+=\S*) +){0,10}[^\s`]{0,200}gst-launch[^\n]*(?:\n(?:(?<=[\\^`!][ \t]*\r?\n)|(?=[ \t>]*! ))[^\n]*)*/gm;

function* prose(offset: number, text: string): Generator<Region> {
  for (const { 0: all, 1: ticks, 2: code, index } of text.matchAll(IN_PROSE)) {
    // With no link and no property, it is a sentence about the program.
    if (!/gst-launch/i.test(all) || !/[!=]/.test(all)) continue;
    if (
      code === undefined &&
      /^gst-launch/.test(all) &&
      /[a-z]{2} [a-z]+[.!:]\s*$/.test(all.slice(-200))
    )
      continue;
    if (code === undefined) yield script(offset + index, all, shellOf(all), true);
    else
      yield {
        ...script(
          offset + index + ticks!.length,
          code
            .replaceAll('\\|', ' |')
            .replace(/(?<![\\\r])\r?\n/g, (end) => ' '.repeat(end.length)),
          shellOf(code),
          true,
        ),
        room: 'line',
      };
  }
}

function* markdown(text: string): Generator<Region> {
  let at = 0;
  for (const { from, to, language, start, code } of codeBlocksIn(text)) {
    yield* prose(at, text.slice(at, from));
    at = to;
    const known = BY_LANGUAGE.find(([pattern]) => pattern.test(language.toLowerCase()));
    if (!known) continue;
    const kind = known[1] ?? (/^(ba|z|k)?sh$/.test(language) ? 'sh' : kindOf(code));
    // Only in a console transcript is "#" root's prompt rather than a comment.
    const lines = /console|session/.test(language) ? code.replace(/^[ \t]*#/gm, blank) : code;
    yield* regionsAt(start, lines, kind === 'markdown' ? 'sh' : kind, true);
  }
  yield* prose(at, text.slice(at));
}

function regionsAt(
  offset: number,
  text: string,
  kind: Exclude<FileKind, 'markdown'>,
  isPasted: boolean,
): Iterable<Region> {
  if (kind === 'dockerfile') return dockerfile(offset, text);
  return kind === 'systemd' ? unit(offset, text) : [script(offset, text, kind, isPasted)];
}

/** The scripts in a file. With `isPasted`, a script is read as leniently as Markdown always is. */
export function regionsOf(text: string, kind: FileKind, isPasted: boolean): Iterable<Region> {
  return kind === 'markdown' ? markdown(text) : regionsAt(0, text, kind, isPasted);
}
