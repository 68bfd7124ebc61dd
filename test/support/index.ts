import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import {
  factories,
  launch,
  type AppSink,
  type Message,
  type MessageType,
  type Pipeline,
} from 'gst-node';
import { quote } from 'gst-node/launch';

export const ROOT = join(__dirname, '..', '..');

export const isWindows = process.platform === 'win32';

/** `test`, or another like it. On Windows it skips, and puts the reason in the test's name. */
export const exceptOnWindows =
  (reason: string, run: jest.It = test) =>
  (name: string, body: jest.ProvidesCallback, timeoutMs?: number) =>
    isWindows ? test.skip(`${name} (skipped: ${reason})`, body) : run(name, body, timeoutMs);

const pipelines: Pipeline[] = [];
let folder: string | undefined;
let files = 0;

/** Has the pipeline closed when the test ends. */
export function track(pipeline: Pipeline): Pipeline {
  pipelines.push(pipeline);
  return pipeline;
}

/** Whether an element is there. Builds of GStreamer differ in some. */
export const isInstalled = (factory: string) => factories().some(({ name }) => name === factory);

/** `launch`, tracked. */
export const open = (description: string) => track(launch(description));

export async function closePipelines() {
  await Promise.all(pipelines.splice(0).map((pipeline) => pipeline.close()));
}

/** A new path in a folder that goes when the test file is done. On Windows, less what no name may have. */
export function tempFile(name: string): string {
  folder ??= mkdtempSync(join(tmpdir(), 'gst-node-'));
  const allowed = isWindows ? name.replace(/["*:<>?\\|]/g, '') : name;
  return join(folder, `${files++}-${allowed}`);
}

export function removeTempFiles() {
  if (folder) rmSync(folder, { recursive: true });
}

/** What gst-launch-1.0 writes to a filesink at the end of `chain`: the path of that file. */
export function reference(chain: string, name = 'reference'): string {
  const path = tempFile(name);
  execFileSync('gst-launch-1.0', [
    '-q',
    ...chain.split(/\s+/),
    '!',
    'filesink',
    `location=${quote(path)}`,
  ]);
  return path;
}

/** Runs ffmpeg, which makes files as people have them and judges ours. Gives its output. */
export const ffmpeg = (args: string) =>
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args.split(/\s+/)], { maxBuffer: Infinity });

/** Two seconds of Vorbis and of 10 frames/s VP8, by gst-launch-1.0. */
export const makeClip = () =>
  reference(
    `videotestsrc num-buffers=20 ! video/x-raw,width=64,height=48,framerate=10/1 ! vp8enc ! mux.
     audiotestsrc num-buffers=20 samplesperbuffer=800 ! audio/x-raw,rate=8000 ! vorbisenc ! mux.
     webmmux name=mux`,
    'clip.webm',
  );

export const sinkOf = (pipeline: Pipeline, name = 'out') => pipeline.element(name, 'appsink');
export const sourceOf = (pipeline: Pipeline, name = 'in') => pipeline.element(name, 'appsrc');

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Runs a pipeline, and gives all that reached its appsink. */
export async function runAndCollect(pipeline: Pipeline, sink: AppSink = sinkOf(pipeline)) {
  const [, samples] = await Promise.all([pipeline.run(), collect(sink)]);
  return samples;
}

export const bytesOf = (samples: { data: Buffer }[]) => Buffer.concat(samples.map((s) => s.data));

export const nextMessage = <T extends MessageType>(pipeline: Pipeline, type: T) =>
  new Promise<Message<T>>((resolve) => pipeline.bus.once(type, resolve));

/** Resolves at the first turn of the event loop at which `isDone`. */
export async function until(isDone: () => unknown) {
  while (!isDone()) await new Promise(setImmediate);
}

/** Whether a promise is still pending after a turn of the event loop. */
export function isPending(promise: Promise<unknown>): Promise<boolean> {
  const settled = () => false;
  return Promise.race([
    promise.then(settled, settled),
    new Promise<boolean>((r) => setImmediate(r, true)),
  ]);
}

/** Runs a file of test/scripts in a process of its own, on the built package. */
export const runScript = (name: string, ...args: string[]) => runScriptWith({}, name, ...args);

/** The same, with more in its environment. */
export function runScriptWith(env: object, name: string, ...args: string[]) {
  const argv = ['--expose-gc', join(ROOT, 'test', 'scripts', `${name}.js`), ...args];
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(
      process.execPath,
      argv,
      { timeout: 180_000, env: { ...process.env, ...env }, maxBuffer: Infinity },
      (error, stdout, stderr) =>
        resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** The same, for a script that must end well and print JSON. */
export async function reportOf(name: string, ...args: string[]) {
  const { status, stdout, stderr } = await runScript(name, ...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}
