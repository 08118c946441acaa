const common = {
  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: { isolatedModules: true, esModuleInterop: true, module: 'commonjs', target: 'es2022' } }],
  },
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
      testPathIgnorePatterns: ['<rootDir>/test/acceptance/'],
      moduleNameMapper: { '^cdktf-stateful$': '<rootDir>/src' },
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
