import { currentRequest } from '../../http/request-unit';
import { log } from '../../logger/log';
import { summary } from '../../work/summary';

/**
 * Next.js's hook for errors on the server. It puts the error on the request's summary, which then
 * fails even if a page had begun with a 200. Start Next.js with `winston-scope/register`.
 *
 * @example
 * // instrumentation.ts
 * export { onRequestError } from 'winston-scope/next';
 */
export const onRequestError: (error: unknown, ...details: unknown[]) => void = (error) => {
  if (currentRequest()) summary.fail(error);
  else log.error('request failed', { error });
};
