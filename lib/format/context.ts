import { currentScope, snapshotOf } from '../context/store';
import type { Format } from '../record';
import { callOf } from './call';

/**
 * Reads the context's keys. Our Loggers never buffer, so it runs inside the log call. The fields
 * go on as one snapshot, which lets the encoder write them once for all the lines that have them.
 */
export const context: Format = {
  transform(record) {
    const call = callOf(record);
    call.scope = currentScope();
    call.context = snapshotOf(call.scope);
    return record;
  },
};
