// The library ships as a few files, not one for each module: loading fifty takes longer than
// starting GStreamer. tsc writes the declarations.
export default {
  input: {
    index: 'lib/index.ts',
    launch: 'lib/launch/index.ts',
    controller: 'lib/controller/index.ts',
    base: 'lib/base/index.ts',
    peg: 'lib/peg/index.ts',
    catalog: 'lib/launch/catalog/standard.ts',
  },
  platform: 'node',
  external: ['node-gyp-build'],
  transform: { target: 'node20' },
  output: { dir: 'dist', format: 'cjs', strict: true, chunkFileNames: 'shared-[name].js' },
};
