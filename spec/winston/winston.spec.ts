import { compareWithWinston } from './compare';

// The scenarios that end a process run in a child, so those test the build in dist/.
compareWithWinston(require, __filename, { describe, it });
