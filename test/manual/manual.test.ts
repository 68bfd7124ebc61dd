import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { FILE, listApi } from '../../scripts/list-api';
import { ROOT } from '../support';
import { errorsIn, write } from '../types/project';
import { EXAMPLES, MANUAL, PAGES, read, SOURCES } from './snippets';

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
  const files = [...MANUAL, ...EXAMPLES].map(({ place, code }) =>
    write(`${place.replace(/\W/g, '-')}.mts`, `${code}\nexport {};`),
  );
  expect(MANUAL.length).toBeGreaterThan(15);
  expect(errorsIn(write('context.d.ts', CONTEXT), ...files)).toEqual([]);
}, 120_000);

test('every @example is a snippet', () => {
  expect(SOURCES.flatMap((file) => read(file).match(/@example/g) ?? [])).toHaveLength(
    EXAMPLES.length,
  );
});

/** The anchors that GitHub gives to the headings of a page. */
const anchorsOf = (page) =>
  Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const links = [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the public API is as listed. If a change is meant, run "npm run api"', () => {
  expect(listApi()).toBe(readFileSync(FILE, 'utf8'));
});
