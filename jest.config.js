// GLib reads this as it loads, from the real environment, which tests themselves cannot change.
process.env.G_DEBUG = 'fatal-warnings';

module.exports = {
  roots: ['test', 'lib'],
  testMatch: ['**/*.test.ts'],
  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: 'test/tsconfig.json' }],
    // That package has only ES modules.
    '@exodus.*\\.js$': ['ts-jest', { tsconfig: { allowJs: true, module: 'commonjs' } }],
  },
  transformIgnorePatterns: ['node_modules/(?!@exodus/)'],
  moduleNameMapper: {
    '^gst-node/catalog$': '<rootDir>/lib/launch/catalog/standard.ts',
    '^gst-node$': '<rootDir>/lib',
    '^gst-node/(\\w+)$': '<rootDir>/lib/$1',
  },
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.ts'],
  // By default two cores get one worker, though many tests mostly wait.
  maxWorkers: Math.max(2, require('node:os').availableParallelism() - 1),
  // The tests that run side by side do little but wait.
  maxConcurrency: 16,
  testTimeout: 30_000,
};
