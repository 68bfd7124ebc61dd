import { automationsOf, plot } from '../../controller';
import { build, BUILD_OPTIONS } from '../build';
import { command, UsageError } from '../command';
import { DESCRIPTION } from '../input';

/** `gst-node plot` */
export const plotCommand = command({
  summary: 'Draw automation as SVG, without running the pipeline',
  operands: DESCRIPTION,
  options: { ...BUILD_OPTIONS, duration: { value: 'seconds', help: 'How much time to show' } },
  async run(given, operands) {
    if (!given.automate) throw new UsageError('There is nothing to draw without --automate');
    const duration = Number(given.duration);
    if (given.duration !== undefined && !(duration > 0))
      throw new UsageError('--duration takes a number above 0');
    const pipeline = await build(given, operands);
    process.stdout.write(plot(automationsOf(pipeline), duration ? { duration } : {}));
    await pipeline.close();
    return true;
  },
});
