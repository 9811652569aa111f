import type { OnApplicationShutdown } from '@nestjs/common';
import { liveCores } from '../../logger/core';

/**
 * Makes Nest wait for every logger's transports before it ends the process. They are flushed and
 * stay open, because a test closes one application and then starts the next.
 */
export const flushAtShutdown: OnApplicationShutdown = {
  async onApplicationShutdown() {
    await Promise.all(liveCores().map((core) => core.flush()));
  },
};
