import { test, vi } from 'vitest';
import check from './under-fake-timers.js';

test(
  'delivery',
  () => check({ fake: () => vi.useFakeTimers(), restore: () => vi.useRealTimers() }),
  60_000,
);
