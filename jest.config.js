const transform = {
  '\\.ts$': ['ts-jest', { tsconfig: { isolatedModules: true, esModuleInterop: true, module: 'commonjs', target: 'es2022' } }],
};

module.exports = {
  testTimeout: 60_000,
  projects: [
    { displayName: 'unit', transform, roots: ['<rootDir>/test'], testMatch: ['**/*.test.ts'], testPathIgnorePatterns: ['/test/acceptance/'] },
  ],
};
