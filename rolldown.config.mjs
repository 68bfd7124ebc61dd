import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { nativeDigest } from './scripts/native-digest.js';

/** A template literal, in which JSON's quotes need no escapes. */
const quoted = (text) => `\`${text.replace(/[\\`$]/g, '\\$&')}\``;

/** The first that matches takes a module, with all that it imports and no earlier one has. */
const CHUNKS = [
  { name: 'encoding', test: /node_modules.@exodus/ },
  { name: 'jsonc', test: /node_modules.jsonc-parser/ },
  { name: 'common', test: /lib.(common.(?!share-uri)|launch.check.packages)/ },
  { name: 'peg', test: /lib.peg.(?!index)/ },
  { name: 'parser', test: /lib.launch.(parse|bind|graph.model)\.ts/ },
  { name: 'checker', test: /lib.launch.check./ },
];

/**
 * The other packages go into the bundle. Users' test runners could not `require` @exodus/bytes, which is
 * an ES module, and their bundlers cannot follow jsonc-parser's UMD.
 */
const EXTERNAL = ['@lezer/markdown', 'fastest-levenshtein', 'm3u8-parser', 'mpd-parser'];

/** What a program may never need, besides those, and would take a third of the time of an import. */
const ON_DEMAND =
  /shared-(peg|parser|checker|encoding|jsonc)\.js$|^node:((dns|fs)\/promises|crypto|https?|net|querystring|zlib)$/;

/** A comment with the licence of each package in a chunk. */
function licencesOf({ moduleIds }) {
  const folders = moduleIds.flatMap((id) => /^.*node_modules.(?:@[\w-]+.)?[\w-]+/.exec(id) ?? []);
  const texts = [...new Set(folders)].map((folder) => {
    const name = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `/*!\n${readFileSync(join(folder, name), 'utf8')}*/`;
  });
  return texts.join('\n');
}

/** A variable that holds a stand-in for a module until its first use, and the module from then on. */
const onDemand = (variable, load) =>
  `let ${variable} = new Proxy({}, { get: (_, name) => (${variable} = ${load})[name] });`;

// The library ships as a few files, not one for each module: loading fifty takes longer than
// starting GStreamer. tsc writes the declarations.
export default {
  plugins: [
    {
      // JSON.parse reads the catalog faster than JavaScript does, and the text is not spread over lines.
      name: 'catalog-as-text',
      transform: (text, id) =>
        id.endsWith('standard.json')
          ? {
              code: `export default JSON.parse(${quoted(JSON.stringify(JSON.parse(text)))});`,
              moduleType: 'js',
            }
          : null,
    },
    {
      name: 'load-on-demand',
      renderChunk: (code) =>
        code.replace(
          /^(?:const|let) (\w+) = (require\("(.*)"\));$/gm,
          (line, variable, load, id) =>
            ON_DEMAND.test(id) || EXTERNAL.includes(id) ? onDemand(variable, load) : line,
        ),
    },
    {
      // A user's bundler may put this code in an ES module, where require() of Node's own modules throws.
      name: 'builtins-without-require',
      renderChunk: (code) =>
        code.replace(/\brequire(\("node:[\w/]+"\))/g, '(process.getBuiltinModule?.$1 ?? $&)'),
    },
  ],
  input: {
    index: 'lib/index.ts',
    'launch/index': 'lib/launch/index.ts',
    'launch/catalog/standard': 'lib/launch/catalog/standard.ts',
    'peg/index': 'lib/peg/index.ts',
    'controller/index': 'lib/controller/index.ts',
    'base/index': 'lib/base/index.ts',
    'media/index': 'lib/media/index.ts',
    'cli/main': 'lib/cli/main.ts',
  },
  external: [/^node:/, ...EXTERNAL],
  // With 'node', packages would give their builds for Node, but `gst-node/launch` also runs in browsers.
  platform: 'neutral',
  resolve: { mainFields: ['module', 'main'] },
  transform: { target: 'node20', define: { NATIVE_DIGEST: JSON.stringify(nativeDigest()) } },
  output: {
    dir: 'dist',
    format: 'cjs',
    strict: true,
    postBanner: licencesOf,
    chunkFileNames: 'shared-[name].js',
    codeSplitting: { groups: CHUNKS },
  },
};
