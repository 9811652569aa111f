/** @jest-config-loader-options {"transpileOnly": true} */
import type { Config } from 'jest';

// Node 20 reads these certificates at each start, which makes a child process start several times
// slower. The tests start hundreds of child processes, and talk only to their own servers.
delete process.env.NODE_EXTRA_CA_CERTS;

const shared: Config = {
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/spec/tsconfig.json' }] },
  // A global is slow to look up in Jest's sandbox, so each module gets the busiest as variables.
  sandboxInjectedGlobals: ['Array', 'JSON', 'Math', 'Number', 'Object', 'Reflect', 'String'],
  // Tests import the package by its public names. Child processes get the build in dist/.
  moduleNameMapper: {
    '^winston-scope$': '<rootDir>/lib/index.ts',
    '^winston-scope/testing$': '<rootDir>/lib/testing/index.ts',
    '^winston-scope/(.*)$': '<rootDir>/lib/adapters/$1',
  },
};

const config: Config = {
  testTimeout: 120_000,
  maxWorkers: 2,
  projects: [
    {
      ...shared,
      displayName: 'core',
      testMatch: ['<rootDir>/spec/**/*.spec.ts'],
      testPathIgnorePatterns: ['<rootDir>/spec/services/'],
    },
    { ...shared, displayName: 'services', testMatch: ['<rootDir>/spec/services/*.spec.ts'] },
  ],
};

// Node 24 loads this file itself, as CommonJS.
module.exports = config;
