import { join } from 'node:path';
import { testBothWays } from './compare';

// The servers run in child processes, so this tests the build in dist/.
testBothWays(join(__dirname, 'applications.js'), { describe, it, after: afterAll });
