import { format } from '../../launch';
import { command } from '../command';
import { DESCRIPTION, inputsOf, naming } from '../input';
import { print } from '../terminal';

/** Comments leave blanks behind, and those are no fault of the description. */
const withoutBlankLines = (text: string): string => text.replace(/\s*\n/g, '\n').trim();

/** `gst-node fmt` */
export const fmtCommand = command({
  summary: 'Print descriptions in their canonical form',
  operands: DESCRIPTION.replace('file', 'file…'),
  options: {
    multiline: { help: 'Start a line at each link' },
    check: { help: 'Only name those that are not in that form, and fail if there are any' },
  },
  async run({ multiline = false, check }, operands) {
    const areFine = (await inputsOf(operands)).map((input) =>
      naming(input, (text) => {
        const formatted = format(text, { multiline });
        const isFine = !check || withoutBlankLines(text) === withoutBlankLines(formatted);
        if (!check) print(formatted);
        if (!isFine) print(`${input.file ?? 'The description'} is not formatted`);
        return isFine;
      }),
    );
    return areFine.every(Boolean);
  },
});
