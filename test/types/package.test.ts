// The built package as its users meet it: in the compiler, with no addon, and in a bundle.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';

import { standardCatalog } from 'gst-node/catalog';
import { toDeclarations } from 'gst-node/launch';

import { ROOT } from '../support';
import { errorsIn, project, write } from './project';

test('right uses compile, and wrong ones do not', () => {
  const long = `import { launch } from 'gst-node'; launch('${'queue ! '.repeat(2000)}tee name=t').element('t').get('any');`;
  expect(
    errorsIn(
      write('uses.ts', readFileSync(join(__dirname, 'uses.ts'), 'utf8')),
      write('long.ts', long),
    ),
  ).toEqual([]);
});

test("declarations for a user's own plugin merge in, with its text still text", () => {
  const { volume } = standardCatalog.elements;
  const gain = { ...volume.properties.volume, owner: '3 Gain{', description: '*/ oops /*' };
  const elements = { volume, 'my"gain': { ...volume, properties: { gain } } };
  const declarations = write('plugins.d.ts', toDeclarations({ ...standardCatalog, elements }));
  const use = write(
    'own.ts',
    `import { make } from 'gst-node';
    make('my"gain', { gain: 1 }).get('gain').toFixed();
    make('my"gain', { gain: 'x' });`,
  );
  expect(errorsIn(declarations, use)).toEqual([
    expect.stringMatching(/^own.ts:3 .*'string' is not assignable to type 'number/),
  ]);
});

test("the shipped types are the shipped catalog's", () => {
  const script = 'process.stdout.write(require("./scripts/generate-catalog").standardTypes())';
  const generated = execFileSync(process.execPath, ['-e', script], { cwd: ROOT, encoding: 'utf8' });
  expect(
    generated === readFileSync(join(ROOT, 'lib/pipeline/typings/standard-elements.ts'), 'utf8'),
  ).toBe(true);
});

const PURE = `import { check } from 'gst-node/launch';
  import { compile, repeat1 } from 'gst-node/peg';
  import { standardCatalog as catalog } from 'gst-node/catalog';
  console.log(check('volme', { catalog })[0].hint, compile(repeat1('a')).parse('aa').length);`;

test('with no addon, the pure entry points work and a native call says what is missing', () => {
  const script = write(
    'pure.mjs',
    `${PURE}\nimport { launch } from 'gst-node';\ntry { launch('queue'); } catch ({ code }) { console.log(code); }`,
  );
  expect(execFileSync(process.execPath, [script], { encoding: 'utf8' })).toBe(
    'Did you mean "volume"? 2\ngstreamer-missing\n',
  );
});

test('they bundle for a browser, and run with nothing of Node', () => {
  const bundler = join(ROOT, 'node_modules/rolldown/bin/cli.mjs');
  const bundle = join(project, 'bundle.js');
  execFileSync(process.execPath, [
    bundler,
    write('page.mjs', PURE),
    '--platform',
    'browser',
    '--format',
    'iife',
    '--file',
    bundle,
  ]);
  const log = jest.fn();
  runInNewContext(
    readFileSync(bundle, 'utf8'),
    { console: { log } },
    { contextCodeGeneration: { strings: false } },
  );
  expect(log).toHaveBeenCalledWith('Did you mean "volume"?', 2);
});
