const js = require('@eslint/js');
const importX = require('eslint-plugin-import-x');
const globals = require('globals');
const ts = require('typescript-eslint');

/** Each folder of lib/ may import only from those before it, but for two that are side by side. */
const LAYERS = [
  'common',
  'peg',
  'launch',
  'core',
  'pipeline',
  'controller',
  'base',
  'media',
  'cli',
];
const SIDE_BY_SIDE = { base: ['controller'] };
/** These run in a browser, and where there is no GStreamer. */
const PURE = ['common', 'peg', 'launch'];
const PURE_PACKAGES = ['@exodus/bytes/', '@lezer/markdown', 'fastest-levenshtein'];

function layerRules(folder, index) {
  if (folder === 'cli') return {};
  if (folder === 'media') {
    const inner = LAYERS.filter((layer) => layer !== 'common').join('|');
    const patterns = [
      {
        regex: `^(\\.\\./)+(${inner})(/|$)`,
        message: 'lib/media uses the public API, and what internals.ts gives it.',
      },
    ];
    const rules = { 'no-restricted-imports': ['error', { patterns }] };
    return { files: ['lib/media/**'], ignores: ['lib/media/internals.ts'], rules };
  }
  const forbidden = [...LAYERS.slice(index + 1), ...(SIDE_BY_SIDE[folder] ?? []), 'index'];
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join('|')})(/|$)`,
      message: `lib/${folder} may import only from the layers under it.`,
    },
  ];
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (PURE.includes(folder)) {
    patterns.push({
      regex: `^(?!\\.|${PURE_PACKAGES.join('|')})`,
      message: `lib/${folder} is pure: it imports nothing that needs Node.`,
    });
    rules['no-restricted-globals'] = ['error', 'Buffer', 'process', 'require', '__dirname'];
  }
  return { files: [`lib/${folder}/**`], rules };
}

module.exports = ts.config(
  { ignores: ['build/', 'build-*/', 'bench/build/', 'dist/', 'out/', '**/node_modules/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['lib/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'max-lines': ['error', { max: 200, skipBlankLines: true, skipComments: true }],
    },
  },
  // A circle of imports makes what a module sees at load depend on which entry point came first.
  // Values are exempt: caps hold structures, and structures hold caps.
  {
    files: ['lib/**/*.ts'],
    ignores: ['lib/core/values/**'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [importX.createNodeResolver({ extensions: ['.ts', '.json'] })],
    },
    rules: { 'import-x/no-cycle': 'error' },
  },
  // These are generated, and as long as their tables make them.
  {
    files: ['lib/pipeline/typings/standard-elements.ts', 'lib/base/bytes/scalar-methods.ts'],
    rules: { 'max-lines': 'off' },
  },
  ...LAYERS.map(layerRules),
  { files: ['test/**/*.ts'], extends: [ts.configs.recommended] },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
);
