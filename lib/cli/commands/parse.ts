import { parse } from '../../launch';
import { command } from '../command';
import { DESCRIPTION, descriptionOf } from '../input';
import { print, toJson } from '../terminal';

/** `gst-node parse` */
export const parseCommand = command({
  summary: 'Print the syntax tree of a description as JSON',
  operands: DESCRIPTION,
  options: { json: { help: 'Print JSON, as it always does' } },
  async run(_, operands) {
    print(toJson(parse(await descriptionOf(operands))));
    return true;
  },
});
