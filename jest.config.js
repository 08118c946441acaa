const ES_MODULES = '(?:https?|socks)-proxy-agent|agent-base|proxy-agent-negotiate';

const common = {
  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: { isolatedModules: true, esModuleInterop: true, module: 'commonjs', target: 'es2022' } }],
    // The proxy agents are published only as ES modules, which jest cannot load.
    [`/node_modules/(${ES_MODULES})/.*\\.js$`]: '<rootDir>/test/support/to-commonjs.js',
  },
  transformIgnorePatterns: [`/node_modules/(?!(${ES_MODULES})/)`],
  testMatch: ['**/*.test.ts'],
};

module.exports = {
  testTimeout: 60_000,
  // The tests mostly wait for other programs, so no core needs to be kept for jest itself.
  maxWorkers: '100%',
  projects: [
    {
      ...common,
      displayName: 'unit',
      roots: ['<rootDir>/test'],
      testPathIgnorePatterns: ['<rootDir>/test/acceptance/', '<rootDir>/test/provider/engine/model/'],
      moduleNameMapper: { '^cdktf-stateful$': '<rootDir>/src' },
    },
    {
      ...common,
      displayName: 'model',
      roots: ['<rootDir>/test/provider/engine/model'],
      // A global is slow to look up in jest's sandbox. The other tests cannot have this, as CDKTF's dependencies declare these names.
      sandboxInjectedGlobals: ['Array', 'Boolean', 'JSON', 'Map', 'Math', 'Number', 'Object', 'Promise', 'Set', 'String', 'Symbol'],
    },
    {
      ...common,
      displayName: 'acceptance',
      roots: ['<rootDir>/test/acceptance'],
      globalSetup: '<rootDir>/test/acceptance/support/global-setup.js',
      globalTeardown: '<rootDir>/test/acceptance/support/global-teardown.js',
      resolver: '<rootDir>/test/acceptance/support/resolver.js',
    },
  ],
};
