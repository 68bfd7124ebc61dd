import { styleText } from 'node:util';

import { GstError, unlessBusy } from '../../common/errors';
import { isSecret, MASK, maskPasswords } from '../../common/mask';
import type { GstObject } from '../../core/object/object';
import { native, useGstArguments } from '../../core/runtime/addon';
import { adopt, handleBehind, parentOf } from '../../core/runtime/wrappers';
import { lifecycleOf } from '../../pipeline/app/app-endpoint';
import type { AppSink } from '../../pipeline/app/app-sink';
import type { Bin } from '../../pipeline/bin';
import { MESSAGE_TYPES, type Message } from '../../pipeline/bus/messages';
import type { Pipeline } from '../../pipeline/pipeline';
import { finish } from '../../pipeline/run/finish';
import { STALL_MS } from '../../pipeline/stalls/stall-monitor';
import { build, BUILD_OPTIONS } from '../build';
import { command, JSON_OPTION } from '../command';
import { DESCRIPTION } from '../input';
import { GST_OPTIONS, gstArguments } from '../launch-options';
import { ProgressBar } from '../progress';
import { clock, complain, harmless, print, toJson, toText } from '../terminal';
import { ownVersion } from '../version';

type Report = (text: string, data: object) => void;

const writesToStdout = (bin: Bin): boolean =>
  bin.elements.some((element) =>
    'elements' in element
      ? writesToStdout(element as Bin)
      : (element.factory === 'fdsink' && element.get('fd') === 1) ||
        (element.factory === 'filesink' && element.get('location') === '/dev/stdout'),
  );

function pathOf(object: GstObject): string {
  const parent = parentOf(handleBehind(object)!);
  return parent?.owner ? `${pathOf(parent.wrapper as GstObject)}.${object.name}` : object.name;
}

function reportProperties(pipeline: Pipeline, excluded: string[], report: Report): void {
  pipeline.on('deep-notify', (object: GstObject, property: string) => {
    if (excluded.includes(property)) return;
    if (!object.properties().some(({ name, readable }) => name === property && readable)) return;
    const value = isSecret(property) ? MASK : object.get(property);
    const source = pathOf(object);
    report(`${source}: ${property} = ${toText(value)}`, {
      type: 'property',
      source,
      property,
      value,
    });
  });
}

function describe({ type, source, ...rest }: Message): string {
  const content = 'fields' in rest && !('name' in rest) ? rest.fields : rest;
  return `${source.name}: ${type} ${Object.keys(content).length > 0 ? toText(content) : ''}`.trimEnd();
}

/** Nothing else in the command could read an appsink, and the stream would wait for that. */
function drainAppSinks(pipeline: Pipeline): void {
  const drain = async (sink: AppSink): Promise<void> => {
    for await (const sample of sink.samples({ borrow: true })) sample.release();
  };
  for (const id of native().appElementsOf(handleBehind(pipeline)!.id)) {
    // A failure rejects run() too.
    if (native().isA(id, 'GstAppSink')) drain(adopt(id).wrapper as AppSink).catch(() => {});
  }
}

/** Writes GStreamer's own graph when gst-launch-1.0 would, and by the same names. */
function dumpGraphs(pipeline: Pipeline): void {
  const dump = (moment: string): void =>
    void unlessBusy(() => native().dumpDot(handleBehind(pipeline)!.id, `gst-launch.${moment}`));
  pipeline.bus.on('state-changed', ({ source, oldState, newState }) => {
    if (source === pipeline) dump(`${oldState}_${newState}`.toUpperCase());
  });
  pipeline.bus.on('warning', () => dump('warning')).on('error', () => dump('error'));
  process.on('SIGHUP', () => dump('snapshot'));
}

/** Whether a reader such as `head` has closed the pipe. */
const isClosedPipe = (error: unknown): boolean =>
  error instanceof GstError && /Broken pipe/.test(`${error.message} ${error.debug}`);

/** The first Ctrl-C lets files be completed, and the second does not wait for that. */
function finishAtInterrupt(pipeline: Pipeline, say: (text: string) => void): void {
  let isFinishing = false;
  const interrupt = (): void => {
    if (isFinishing) {
      say('');
      complain('Stopped at once, so the output may be incomplete');
      process.exit(1);
    }
    isFinishing = true;
    say('Finishing. Press Ctrl-C again to stop at once');
    // Draining may take any time, so long as data moves. A failure rejects run() too.
    const handle = handleBehind(pipeline)!;
    const lifecycle = lifecycleOf(handle)!;
    lifecycle.stalls.timeoutMs = STALL_MS;
    if (lifecycle.run) finish(handle, lifecycle.run, Infinity).catch(() => {});
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
}

/** `gst-node run` */
export const runCommand = command({
  summary: 'Run a pipeline to its end',
  operands: DESCRIPTION,
  options: {
    ...BUILD_OPTIONS,
    verbose: { short: 'v', help: 'Print caps and other properties as they change' },
    messages: { short: 'm', help: 'Print the messages on the bus' },
    tags: { short: 't', help: 'Print tags' },
    toc: { short: 'c', help: 'Print chapters' },
    exclude: { short: 'X', value: 'property', multiple: true, help: 'Leave this out of -v' },
    quiet: { short: 'q', help: 'Show no progress, and say nothing at the end' },
    'no-position': { help: 'Show no progress' },
    'force-position': { help: 'Show progress also where there is no terminal' },
    'no-fault': { short: 'f', help: 'Catch no crashes, as it never does' },
    'prog-name': { short: 'p', value: 'name', help: 'Give the process this title' },
    version: { help: "Print this program's version, and GStreamer's" },
    'eos-on-shutdown': { short: 'e', help: 'Finish files at Ctrl-C, as it always does' },
    json: { help: `${JSON_OPTION.json.help} for -v, -m and -t, a line for each` },
    ...GST_OPTIONS,
  },
  async run(given, operands) {
    useGstArguments(gstArguments(given));
    // GStreamer ends the process itself after the options that only print something.
    if (['gst-version', 'gst-debug-help'].some((name) => name in given)) native();
    if (given.version)
      return (print(`gst-node ${ownVersion()}\nGStreamer ${native().version().join('.')}`), true);
    if (given['prog-name']) process.title = given['prog-name'];
    const pipeline = await build(given, operands);
    const bar = new ProgressBar(given['force-position']);
    const usesStdout = writesToStdout(pipeline);
    const out = usesStdout ? process.stderr : process.stdout;
    const report: Report = (text, data) => {
      bar.clear();
      out.write(`${maskPasswords(given.json ? toJson(data, 0) : harmless(text))}\n`);
    };
    const say = (text: string): void => {
      bar.clear();
      if (text && !given.quiet) process.stderr.write(`${text}\n`);
    };
    pipeline.bus.on('warning', ({ error }) => {
      bar.clear();
      process.stderr.write(
        `${styleText('yellow', 'warning', { stream: process.stderr })}: ${harmless(error.message)}\n`,
      );
    });
    if (given.verbose)
      reportProperties(pipeline, given.exclude?.flatMap((list) => list.split(',')) ?? [], report);
    if (given.toc && !given.messages)
      pipeline.bus.on('toc', (message) => report(describe(message), message));
    if (process.env.GST_DEBUG_DUMP_DOT_DIR) dumpGraphs(pipeline);
    if (given.tags && !given.messages) {
      pipeline.bus.on('tag', (message) => {
        const lines = Object.entries(message.tags).map(
          ([tag, value]) => `${message.source.name}: ${tag} = ${toText(value)}`,
        );
        report(lines.join('\n'), message);
      });
    }
    if (given.messages)
      for (const type of MESSAGE_TYPES)
        pipeline.bus.on(type, (message) => report(describe(message), message));
    finishAtInterrupt(pipeline, say);
    drainAppSinks(pipeline);
    try {
      const isSilent = given.quiet ?? given['no-position'];
      await pipeline.run(isSilent ? {} : { onProgress: (progress) => bar.draw(progress) });
    } catch (error) {
      if (usesStdout && isClosedPipe(error)) return true;
      throw error;
    } finally {
      bar.clear();
      await pipeline.close();
    }
    say(`Done in ${bar.seconds < 10 ? `${bar.seconds.toFixed(1)} s` : clock(bar.seconds)}`);
    return true;
  },
});
