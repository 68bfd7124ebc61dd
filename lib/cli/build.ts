// Builds the pipeline for `run` and `plot`, with its parameters and automation.
import { show } from '../common/check';
import { GstError } from '../common/errors';
import {
  applyAutomation,
  loadAutomation,
  type AutomationEntry,
  type AutomationFile,
} from '../controller';
import { launch, type Pipeline } from '../index';
import { UsageError, type Given } from './command';
import { inputOf, isFile, naming } from './input';
import { bindable } from './variables';

/** The options that both commands have. */
export const BUILD_OPTIONS = {
  set: { value: 'name=value', multiple: true, help: 'Bind $name in the description' },
  automate: {
    value: 'file | keyframes',
    multiple: true,
    help: 'Apply an automation file, or keyframes as in v.volume=0:0,2:1 or v.volume:cubic=…',
  },
} as const;

function toParam(setting: string): [name: string, value: string] {
  const [, name, value] = /^([A-Za-z_]\w*)=(.*)$/s.exec(setting) ?? [];
  if (name === undefined)
    throw new UsageError(`Expected name=value for --set, got ${show(setting)}`);
  return [name, value!];
}

function toKeyframe(text: string): [number, number | boolean | string] {
  const [, time, value] = /^\s*([\d.]+)\s*:\s*(.*?)\s*$/s.exec(text) ?? [];
  if (value === undefined || Number.isNaN(Number(time)))
    throw new UsageError(`Expected seconds:value for a keyframe, got ${show(text)}`);
  if (value === 'true' || value === 'false') return [Number(time), value === 'true'];
  if (/^".*"$/s.test(value)) return [Number(time), value.slice(1, -1)];
  return [Number(time), value === '' || Number.isNaN(Number(value)) ? value : Number(value)];
}

async function toAutomation(argument: string): Promise<AutomationFile> {
  if (isFile(argument)) return loadAutomation(argument);
  const [, target, mode, keyframes] = /^((?:[^=:]|::)+)(?::([\w-]+))?=(.*)$/s.exec(argument) ?? [];
  if (target === undefined) throw new UsageError(`There is no file ${show(argument)}`);
  const entry = {
    target,
    keyframes: keyframes!.split(/,(?=\s*[\d.]+\s*:)/).map(toKeyframe),
    ...(mode && { mode }),
    perBuffer: true,
  };
  return { version: 2, automations: [entry as AutomationEntry] };
}

/** The pipeline that the command line describes. */
export async function build(
  { set, automate = [] }: Given<typeof BUILD_OPTIONS>,
  operands: string[],
): Promise<Pipeline> {
  const params = set && Object.fromEntries(set.map(toParam));
  const files = await Promise.all(automate.map(toAutomation));
  const input = await inputOf(operands);
  const pipeline = launch(
    naming(input, () => bindable(input, params ?? {})),
    params,
  );
  for (const [index, file] of files.entries()) {
    try {
      applyAutomation(pipeline, file);
    } catch (error) {
      const { code, message } = error as GstError;
      const problem = isFile(automate[index]!) ? message : message.replace(/^automations.*?: /, '');
      throw new GstError(code, `${automate[index]}: ${problem}`);
    }
  }
  return pipeline;
}
