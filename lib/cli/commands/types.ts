import { catalog } from '../../index';
import { toDeclarations } from '../../launch';
import { command, UsageError } from '../command';
import { toJson } from '../terminal';

/** `gst-node types` */
export const typesCommand = command({
  summary: 'Print TypeScript declarations for the elements installed here',
  operands: '',
  options: { json: { help: 'Print the catalog that they are made from' } },
  run({ json }, operands) {
    if (operands.length > 0)
      throw new UsageError('This command takes no file. Use "> gst-elements.d.ts"');
    process.stdout.write(json ? `${toJson(catalog(), 0)}\n` : toDeclarations(catalog()));
    return true;
  },
});
