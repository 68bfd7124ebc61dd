// The built package as its users meet it: in the compiler, with no addon, and in a bundle.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';

import { standardCatalog } from 'gst-node/catalog';
import { bind, toDeclarations } from 'gst-node/launch';

import { TYPES, typesOf } from '../../scripts/catalog/types';
import { ROOT } from '../support';
import { declarationErrorsIn, errorsIn, project, write, WITH_NO_ADDON } from './project';

test('right uses compile, and wrong ones do not', () => {
  const long = `import { launch } from 'gst-node'; launch('${'queue ! '.repeat(2000)}tee name=t').element('t').get('any');`;
  expect(
    errorsIn(
      write('uses.ts', readFileSync(join(__dirname, 'uses.ts'), 'utf8')),
      write('long.ts', long),
    ),
  ).toEqual([]);
});

const copy = (name: string) => write(name, readFileSync(join(__dirname, name), 'utf8'));

test('the elements of all plugin sets have types, with no import', () => {
  const file = copy('elements.ts');
  expect([...errorsIn(file), ...declarationErrorsIn(file)]).toEqual([]);
});

test("webrtcbin's types have each name that the catalog has for it", () => {
  const all = [standardCatalog, ...standardCatalog.otherVersions].flatMap(
    ({ elements }) => elements.webrtcbin ?? [],
  );
  const uses = all.flatMap(({ properties = {}, signals = {}, pads = {} }) => [
    ...Object.keys(properties).map((name) => `webrtc.get('${name}');`),
    ...Object.entries<{ action?: boolean }>(signals).map(([name, { action }]) =>
      action
        ? `'${name}' satisfies Parameters<typeof webrtc.action<'${name}'>>[0];`
        : `webrtc.on('${name}', () => 0 as never);`,
    ),
    ...Object.entries<{ properties?: object }>(pads).flatMap(([pad, { properties = {} }]) =>
      Object.keys(properties).map((name) => `webrtc.pad('${pad}').get('${name}');`),
    ),
  ]);
  expect(uses.length).toBeGreaterThan(50);
  const head = "import { make } from 'gst-node'; const webrtc = make('webrtcbin');";
  expect(errorsIn(write('webrtc.ts', [head, ...uses].join('\n')))).toEqual([]);
});

test('a parameter that is missing or unknown does not compile', () => {
  expect(errorsIn(copy('parameters.ts'))).toEqual([]);
});

test('the compiler asks for the same parameters as bind() does', () => {
  const descriptions = [
    'a b=$one c="$two" d = $_3\n\te=$one',
    'a ! b/c,w=$w, h=(int)$h;d/e,l={ $p, $q },r=[$lo,$hi]!f',
    'a caps="b/c,w=$w,s=(string)$s" text="x=$no, $nor" n=$yes',
    'a caps = "b/c,w=$w" ! d/e,u=a://b,pt=$p ! f',
    'a b=\\$plain c=$part/x d=x$part e=$9 f=$ g="$not whole"',
    'a uri=http://host/?token=$part b=$whole uri=rtsp://host ! c/d,w=$w ! e',
    `${'queue name=q ! '.repeat(1500)}a b=$last`,
  ];
  const uses = descriptions.flatMap((text) => {
    const names = new Set<string>();
    const spy = new Proxy(
      {},
      {
        getOwnPropertyDescriptor: () => ({ configurable: true }),
        get: (_, name) => (typeof name === 'string' && names.add(name), 1),
      },
    );
    bind(text, spy);
    const params = Object.fromEntries([...names].map((name) => [name, 1]));
    return `launch(${JSON.stringify(text)}, ${JSON.stringify(params)});`;
  });
  expect(uses[0]).toContain('{"one":1,"two":1,"_3":1}');
  const program = ["import { launch } from 'gst-node';", ...uses].join('\n');
  expect(errorsIn(write('bound.ts', program))).toEqual([]);
});

test('a description that the compiler cannot follow gives no false error', () => {
  const descriptions = [
    'videotestsrc\t!\tappsink\tname=out',
    'queue\t! appsink\tsync=false name=out',
    'queue silent=true\t!\tappsink name=out',
    'queue silent=true\tappsink name=out',
    'queue \tsilent=true\tname=q ! appsink name=out',
    'volume name=out1 ! queue\fappsink name=out',
    'appsink name\n=\nout',
    'filesrc location=\nvolume name=out1 ! appsink name=out',
    'filesrc location="a"b ! textoverlay text=" volume name=out " ! appsink name=out',
    "textoverlay text=it's ! appsink name=out",
    'filesrc location=a\\ b ! appsink name=out',
    'queue\r\n! appsink name=out',
    `${'queue!'.repeat(1500)}appsink name=out`,
    `queue ${'silent=true '.repeat(700)}! appsink name=out`,
    `queue ${'\n            ! queue'.repeat(120)} ! appsink name=out`,
    `${' '.repeat(5000)}appsink name=out`,
  ];
  const uses = descriptions.map((text) => `launch(${JSON.stringify(text)}).element('out').pull();`);
  const program = ["import { launch } from 'gst-node';", ...uses].join('\n');
  expect(errorsIn(write('unclear.ts', program))).toEqual([]);
});

test("a project's own declarations come before the shipped ones, and leave webrtcbin alone", () => {
  const { volume, webrtcbin } = standardCatalog.elements;
  const elements = { x264enc: volume, webrtcbin };
  const use = `import { make } from 'gst-node';
    make('x264enc', { mute: true });
    make('webrtcbin').action('create-offer').then(({ offer }) => offer.sdp.length);`;
  const declarations = write('mine.d.ts', toDeclarations({ ...standardCatalog, elements }));
  expect(errorsIn(declarations, write('mine-used.ts', use))).toEqual([]);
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
  const lines = new Set(readFileSync(TYPES, 'utf8').split('\n'));
  const expected = typesOf(standardCatalog).split('\n');
  expect(expected.filter((line) => !lines.has(line)).slice(0, 3)).toEqual([]);
  expect(lines.size).toBe(new Set(expected).size);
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
  expect(execFileSync(process.execPath, [script], { encoding: 'utf8', env: WITH_NO_ADDON })).toBe(
    'Did you mean "volume"? 2\ngstreamer-missing\n',
  );
});

test('the parser and the checker are loaded only when a description needs them', () => {
  const script = `const { launch } = require(${JSON.stringify(ROOT)});
    const loaded = () => Object.keys(require.cache).join().match(/(?<=shared-)(parser|checker)/g) ?? [];
    const steps = [() => launch('volume'), () => launch('volume volume=$v', { v: 2 }), () => launch('volme')];
    for (const step of steps) {
      try { step(); } catch ({ message }) { console.log(message.includes('"volume"')); }
      console.log(loaded().join());
    }`;
  expect(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' })).toBe(
    '\nparser\ntrue\nparser,checker\n',
  );
});

test('importing the package loads none of the libraries for text', () => {
  const script = `for (const entry of ['', '/dist/controller', '/dist/launch']) require(${JSON.stringify(ROOT)} + entry);
    console.log(Object.keys(require.cache).filter((path) => /lezer|levenshtein|shared-(jsonc|encoding)/.test(path)))`;
  expect(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' })).toBe('[]\n');
});

test('the pure entry points bundle for a browser, and run with nothing of Node', () => {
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
