// From the arguments of gst-launch-1.0 to a description, and back.
import { checkString, show, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import { didYouMean } from '../../common/suggest';

/** The name of the program, with any folder and version. */
export const PROGRAM = /(?:^|[/\\])gst-launch(?:-[\d.]+)?(?:\.exe)?$/i;

const SWITCHES =
  'tags toc verbose quiet messages no-fault eos-on-shutdown no-position force-position version help help-all help-gst ' +
  'gst-version gst-fatal-warnings gst-debug-help gst-debug-no-color gst-debug-disable gst-plugin-spew ' +
  'gst-disable-segtrap gst-disable-registry-update gst-disable-registry-fork';
const WITH_VALUE =
  'exclude prog-name gst-debug gst-debug-level gst-debug-color-mode gst-plugin-path gst-plugin-load';

const long = (names: string): string[] => names.split(' ').map((name) => `--${name}`);
const [LONG_SWITCHES, LONG_WITH_VALUE] = [long(SWITCHES), long(WITH_VALUE)];

/** How many of the arguments after an option are its values. */
function valuesOf(option: string): number {
  const [name = ''] = option.split('=');
  if (LONG_SWITCHES.includes(name)) return 0;
  if (LONG_WITH_VALUE.includes(name)) return name === option ? 1 : 0;
  if (/^-[tcvqmfehXp]+$/.test(option)) return option.replace(/[^Xp]/g, '').length;
  const hint = didYouMean(name, [...LONG_SWITCHES, ...LONG_WITH_VALUE]);
  throw new GstError('syntax', `gst-launch-1.0 has no option ${show(name)}${hint}`);
}

/** Puts a backslash before each space that is outside double quotes. */
function escapeArgument(argument: string): string {
  let isQuoted = false;
  return argument.replace(/[" ]/g, (found, at: number) => {
    if (found === '"' && (!isQuoted || argument[at - 1] !== '\\')) isQuoted = !isQuoted;
    return found === ' ' && !isQuoted ? '\\ ' : found;
  });
}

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
  let description = '';
  let takesOptions = true;
  for (let at = PROGRAM.test(args[0] ?? '') ? 1 : 0; at < args.length; at++) {
    const argument = args[at]!;
    if (takesOptions && argument === '--') takesOptions = false;
    else if (takesOptions && /^-./s.test(argument)) at += valuesOf(argument);
    else description += `${escapeArgument(argument)} `;
  }
  return description;
}
