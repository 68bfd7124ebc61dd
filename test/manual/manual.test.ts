import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { FILE, listApi } from '../../scripts/list-api';
import { ROOT } from '../support';
import { errorsIn, write } from '../types/project';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');

/** What a snippet may take from the text around it. */
const CONTEXT = `import type * as gst from 'gst-node';
  declare global {
    const launch: typeof gst.launch, make: typeof gst.make, duplex: typeof gst.duplex;
    const Bin: typeof gst.Bin, Caps: typeof gst.Caps, Pipeline: typeof gst.Pipeline;
    type Pad = gst.Pad;
    const pipeline: gst.Pipeline, branch: gst.Bin, tee: gst.Element, decoder: gst.Element;
    const volume: gst.ElementOf<'volume'>, mixer: gst.ElementOf<'compositor'>;
    const splitter: gst.ElementOf<'splitmuxsink'>, sink: gst.ElementOf<'multiudpsink'>;
    const input: NodeJS.ReadableStream, output: NodeJS.WritableStream, frames: Buffer[];
    const worker: import('node:worker_threads').Worker;
    const stream: typeof import('node:stream/promises');
    const use: (data: Buffer) => void, folder: () => Promise<string>;
  }`;

test('every snippet compiles', () => {
  const files = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/```ts\n([^]*?)```/g), ([, code], at) =>
      write(`${page.replace(/\W/g, '-')}-${at + 1}.mts`, `${code}\nexport {};`),
    ),
  );
  expect(files.length).toBeGreaterThan(15);
  expect(errorsIn(write('context.d.ts', CONTEXT), ...files)).toEqual([]);
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const targets = Array.from(read(page).matchAll(/\]\((?!https:)([^)#]+)/g), ([, path]) => path);
  expect(targets.filter((path) => !existsSync(join(ROOT, dirname(page), path)))).toEqual([]);
});

test('the public API is as listed. If a change is meant, run "npm run api"', () => {
  expect(listApi()).toBe(readFileSync(FILE, 'utf8'));
});
