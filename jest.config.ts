/** @jest-config-loader-options {"transpileOnly": true} */
import type { Config } from 'jest';

const shared: Config = {
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/spec/tsconfig.json' }] },
  // Tests import the package by its public names. Child processes get the build in dist/.
  moduleNameMapper: {
    '^winston-scope$': '<rootDir>/lib/index.ts',
    '^winston-scope/testing$': '<rootDir>/lib/testing/index.ts',
    '^winston-scope/(.*)$': '<rootDir>/lib/adapters/$1',
  },
};

/** The suites of `npm run test:slow`. Each takes many seconds of CPU time, or needs a Redis. */
const SLOW = [
  'adapters/load',
  'both-ways/both-ways',
  'cli/other-loggers',
  'compatibility/releases',
  'conversion/any-call',
  'conversion/caches',
  'conversion/short-cuts',
  'logger/sampling-memory',
  'masking/door',
  'masking/linear',
  'outgoing/propagate',
  'package/types',
  'services/system',
  'transport/destinations',
  'winston/winston',
].map((name) => `<rootDir>/spec/${name}.spec.ts`);

const config: Config = {
  testTimeout: 120_000,
  maxWorkers: 2,
  projects: [
    {
      ...shared,
      displayName: 'core',
      testMatch: ['<rootDir>/spec/**/*.spec.ts'],
      testPathIgnorePatterns: SLOW,
    },
    { ...shared, displayName: 'slow', testMatch: SLOW },
  ],
};

// Node loads this file itself, as CommonJS.
module.exports = config;
