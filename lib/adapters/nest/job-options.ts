import type { RequestOptions } from '../../http/options';
import type { JobOptions } from '../../work/job';
import { unitOptionsOf } from '../../work/options';

/** Those of an adapter's options that a job has too. */
export function jobOptions(options: RequestOptions): JobOptions {
  const { logLevel, generateId } = options;
  return {
    ...unitOptionsOf(options),
    // One that reads a request has none here.
    generateId: generateId?.length ? undefined : (generateId as (() => string) | undefined),
    logLevel: typeof logLevel === 'string' ? logLevel : undefined,
  };
}
