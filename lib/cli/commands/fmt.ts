import { writeFileSync } from 'node:fs';

import { GstError } from '../../common/errors';
import { Locator } from '../../common/span';
import { encodeLike } from '../../common/text-file';
import { check, format } from '../../launch';
import { toError } from '../../launch/diagnostic';
import { descriptionOf, textOf, withLineFeeds } from '../../launch/script/find';
import { formatScript } from '../../launch/script/rewrite';
import { formatBareFile } from '../../launch/text/comments';
import { command, UsageError } from '../command';
import { DESCRIPTIONS, inputsOf, naming, scriptOf, type Input } from '../input';
import { complain, harmless, print } from '../terminal';

/** Comments leave blanks behind, and those are no fault of the description. */
const withoutBlankLines = (text: string): string => text.replace(/\s*\n/g, '\n').trim();

const tell = (text: string): void => void process.stderr.write(`${harmless(text)}\n`);

/** The canonical form says what GStreamer reads, which may not be all that was written. Then this throws or warns. */
function formatWhole(text: string, multiline: boolean, isStrict = false): string {
  for (const problem of check(text)) {
    const isCut = problem.message.startsWith('GStreamer stops reading');
    const isLoss =
      problem.code === 'missing-value' || problem.message.startsWith('GStreamer drops the');
    if (isCut || (isLoss && isStrict)) throw toError({ ...problem, code: 'syntax' }, text);
    if (isLoss) tell(`warning: ${problem.message}`);
  }
  return format(text, { multiline });
}

/** What `--write` makes of an input, if that is any different. */
function rewrite(input: Input, multiline: boolean): string | undefined {
  const script = scriptOf(input);
  if (script) {
    const { text, left } = formatScript(script.text, input.file, multiline);
    const locator = new Locator(withLineFeeds(script.text));
    for (const { region, program } of left) {
      const { line } = locator.span(region.place(program.start), 0);
      tell(`${input.file ?? '-'}:${line}: left as it is, since it cannot be rewritten safely`);
    }
    return text === script.text ? undefined : text;
  }
  const description = input.read();
  const formatted = formatWhole(description, multiline, true);
  if (withoutBlankLines(description) === withoutBlankLines(formatted)) return undefined;
  if (!input.content) return formatted;
  const before = textOf(input.content());
  const after = formatBareFile(before, multiline);
  return after === before ? undefined : after;
}

/** `gst-node fmt` */
export const fmtCommand = command({
  summary: 'Print descriptions in their canonical form, or rewrite them in their files',
  operands: DESCRIPTIONS,
  options: {
    multiline: { help: 'Start a line at each link' },
    write: { short: 'w', help: 'Change the files, and keep their comments and all else in them' },
    check: { help: 'Only name those that are not in that form, and fail if there are any' },
  },
  async run({ multiline = false, check: onlyChecks, write }, operands) {
    if (onlyChecks && write) throw new UsageError('Give either --check or --write');
    const inputs = await inputsOf(operands, true);
    if (write && inputs.some(({ file }) => file === null))
      throw new UsageError('--write needs files');
    if (!onlyChecks && !write) {
      for (const input of inputs) {
        naming(input, () => {
          const descriptions = scriptOf(input)?.invocations.map(descriptionOf) ?? [];
          const all = descriptions.length > 1 || input.isFound ? descriptions : [input.read()];
          for (const description of all) print(formatWhole(description, multiline));
        });
      }
      return true;
    }
    const areFine = inputs.map((input) => {
      try {
        const text = naming(input, () => rewrite(input, multiline));
        if (text === undefined) return true;
        if (write) writeFileSync(input.file!, encodeLike(input.content!() as Buffer, text));
        print(
          harmless(
            write
              ? `Formatted ${input.file}`
              : `${input.file ?? 'The description'} is not formatted`,
          ),
        );
        return write === true;
      } catch (error) {
        if (!(error instanceof GstError)) throw error;
        return (complain(error.message), false);
      }
    });
    return areFine.every(Boolean);
  },
});
