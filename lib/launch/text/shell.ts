// Commands as people paste them.
import { checkString } from '../../common/check';
import { GstError } from '../../common/errors';
import { isTooLong } from '../../common/limits';
import { wordsOf } from '../format';
import type { Description } from '../tree';
import { argumentsFor, fromArgv, PROGRAM } from './argv';
import { commandsIn, scriptError, type Command } from './shell-words';
import { plainTypography } from './typography';

/** A prompt that would be taken for a comment, a redirection or a part of the first word. */
const PROMPT = /^[ \t]*(?:(?:PS )?[A-Z]:\\[^>\n]*>|>)/gm;
const LOOKS_LIKE_WINDOWS = /\s[\^`][ \t]*\r?\n|^[ \t]*(?:PS )?"?[A-Z]:\\/m;
const ROOT_PROMPT = /^\s*#(?=[ \t]+(?:\w+=\S*[ \t]+)*\S*gst-launch)/;

const programIn = ({ words }: Command): number => words.findIndex((word) => PROGRAM.test(word));

function readCommands(pasted: string): { script: string; commands: Command[] } {
  const blank = (prompt: string): string => ' '.repeat(prompt.length);
  const plain = plainTypography(pasted);
  const isWindows = LOOKS_LIKE_WINDOWS.test(plain);
  const script = plain.replace(PROMPT, blank);
  const commands = commandsIn(script, isWindows);
  const isCommentedOut =
    ROOT_PROMPT.test(script) && !commands.some((command) => programIn(command) >= 0);
  return {
    script,
    commands: isCommentedOut ? commandsIn(script.replace(ROOT_PROMPT, blank), isWindows) : commands,
  };
}

/**
 * The description that a gst-launch-1.0 command would build. It may have a prompt, settings, options,
 * redirections and other commands around it. Nothing is run or expanded: `$name` stays, to be bound.
 */
export function fromShell(command: string): string {
  if (isTooLong(checkString('command', command)))
    throw new GstError('limit', 'The command is longer than 1 MiB');
  const { script, commands } = readCommands(command);
  const index = Math.max(
    commands.findIndex((command) => programIn(command) >= 0),
    0,
  );
  const [found, ...later] = commands.slice(index);
  if (!found) return '';
  const args = found.words.slice(programIn(found) + 1);
  // Pages often break a long command at its links with no backslash.
  const parts = [found];
  while (
    later[parts.length - 1] &&
    (args.at(-1) === '!' || later[parts.length - 1]!.words[0] === '!')
  ) {
    parts.push(later[parts.length - 1]!);
    for (const word of parts.at(-1)!.words) args.push(word);
  }
  const substitution = parts.find(
    ({ substitutionAt }) => substitutionAt !== undefined,
  )?.substitutionAt;
  if (substitution !== undefined)
    throw scriptError(
      script,
      substitution,
      'Only a shell can tell what this command substitution gives',
    );
  for (const other of later.slice(parts.length - 1)) {
    if (programIn(other) >= 0)
      throw scriptError(script, other.offset, 'There is a second gst-launch command');
    if (other.words.includes('!') && other.words[0] !== 'if') {
      throw scriptError(
        script,
        other.offset,
        'This looks like more of the pipeline, but the line before it has no backslash',
      );
    }
  }
  return fromArgv(['gst-launch-1.0', ...args]);
}

function shellWord(argument: string): string {
  return /^([\w%+,./:=@-]+|!)$/.test(argument)
    ? argument
    : `'${argument.replaceAll("'", "'\\''")}'`;
}

/** A gst-launch-1.0 command for a POSIX shell that builds the description. */
export function toShell(description: string | Description): string {
  return ['gst-launch-1.0', ...wordsOf(description).flatMap(argumentsFor).map(shellWord)].join(' ');
}
