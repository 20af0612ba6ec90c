export default {
  testEnvironment: 'node',
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // Most tests start a real Maude, often on a busy machine.
  testTimeout: 120_000,
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: {
    '\\.maude$': '<rootDir>/test/support/maude-text.cjs',
    // Transpile only: `npm run lint` checks the types.
    '\\.ts$': [
      'ts-jest',
      {
        useESM: true,
        tsconfig: {
          target: 'ES2023',
          module: 'ESNext',
          moduleResolution: 'Bundler',
          rootDir: '.',
          isolatedModules: true,
          esModuleInterop: true,
          useDefineForClassFields: false,
        },
      },
    ],
  },
};
