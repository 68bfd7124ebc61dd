// From the arguments of gst-launch-1.0 to a description, and back.
import { checkString, show, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import { didYouMean } from '../../common/suggest';

/** The name of the program, with any folder and version. */
export const PROGRAM = /(?:^|[/\\}%])gst-launch(?:-[\d.]+)?(?:\.exe)?$/i;

const SWITCHES =
  'tags toc verbose quiet messages no-fault eos-on-shutdown no-position force-position version help help-all help-gst ' +
  'gst-version gst-fatal-warnings gst-debug-help gst-debug-no-color gst-debug-disable gst-plugin-spew ' +
  'gst-disable-segtrap gst-disable-registry-update gst-disable-registry-fork';
const WITH_VALUE =
  'exclude prog-name gst-debug gst-debug-level gst-debug-color-mode gst-plugin-path gst-plugin-load';

const long = (names: string): string[] => names.split(' ').map((name) => `--${name}`);
const [LONG_SWITCHES, LONG_WITH_VALUE] = [long(SWITCHES), long(WITH_VALUE)];

/** How many of the arguments after an option are its values, if it is one of gst-launch's. */
function valuesOf(option: string): number | undefined {
  const [name = ''] = option.split('=');
  if (LONG_SWITCHES.includes(name)) return 0;
  if (LONG_WITH_VALUE.includes(name)) return name === option ? 1 : 0;
  return /^-[tcvqmfehXp]+$/.test(option) ? option.replace(/[^Xp]/g, '').length : undefined;
}

/** The arguments that are neither options nor their values. */
export function splitOptions<T>(
  args: readonly T[],
  textOf: (argument: T) => string,
  refuse: (argument: T, problem: string) => void,
): T[] {
  const rest: T[] = [];
  for (let at = 0; at < args.length; at++) {
    const text = textOf(args[at]!);
    if (text === '--') return rest.concat(args.slice(at + 1));
    if (!/^-./s.test(text)) {
      rest.push(args[at]!);
      continue;
    }
    const [count, [name = '']] = [valuesOf(text), text.split('=')];
    if (count === undefined)
      refuse(
        args[at]!,
        `gst-launch-1.0 has no option ${show(name)}${didYouMean(name, [...LONG_SWITCHES, ...LONG_WITH_VALUE])}`,
      );
    at += count ?? 0;
  }
  return rest;
}

/** Puts a backslash before each space that is outside double quotes. */
function escapeArgument(argument: string): string {
  let isQuoted = false;
  return argument.replace(/[" ]/g, (found, at: number) => {
    if (found === '"' && (!isQuoted || argument[at - 1] !== '\\')) isQuoted = !isQuoted;
    return found === ' ' && !isQuoted ? '\\ ' : found;
  });
}

/** The description of arguments that are no options. */
export const joinArguments = (args: readonly string[]): string =>
  args.map((argument) => `${escapeArgument(argument)} `).join('');

/** Arguments that gst-launch-1.0 joins into exactly `word`. It escapes spaces, and puts one between two. */
export function argumentsFor(word: string): string[] {
  const args = [''];
  let isQuoted = false;
  for (let at = 0; at < word.length; at++) {
    if (word[at] === '"' && (!isQuoted || word[at - 1] !== '\\')) isQuoted = !isQuoted;
    if (!isQuoted && word[at] === ' ' && word[at - 1] !== '\\') args.push('');
    else if (isQuoted || !word.startsWith('\\ ', at)) args[args.length - 1] += word[at]!;
  }
  const hasOption = args.slice(1).some((argument) => argument.startsWith('-'));
  if (!hasOption && args.map(escapeArgument).join(' ') === word) return args;
  throw new GstError('syntax', `gst-launch-1.0 cannot be given ${show(word)}`);
}

/** The description that gst-launch-1.0 builds from these arguments, which may start with its name. */
export function fromArgv(argv: readonly string[]): string {
  if (!Array.isArray(argv)) throw wrongType('argv', 'an array of strings', argv);
  const args = Array.from(argv, (argument, index) => checkString(`argv[${index}]`, argument));
  const refuse = (_: string, problem: string): never => {
    throw new GstError('syntax', problem);
  };
  return joinArguments(
    splitOptions(args.slice(PROGRAM.test(args[0] ?? '') ? 1 : 0), String, refuse),
  );
}
