import { typeErrors } from '../support/compile';

it("takes any text as a level, as winston's types do", () => {
  const source = `
    import { createLogger, log, type ScopeLogger } from 'winston-scope';
    declare const level: string;
    const loggers: ScopeLogger[] = [log, createLogger({ levels: { error: 0, success: 1 } })];
    for (const logger of loggers) {
      if (logger.isLevelEnabled(level)) logger.log(level, 'm', { shelf: 4 });
      logger.log({ level, message: 'm' });
    }`;
  expect(typeErrors({ 'levels.mts': source })).toEqual([]);
});
