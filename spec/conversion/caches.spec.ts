import { join } from 'node:path';
import { finished, startNode } from '../support/child';

const MOST_MEGABYTES = 4;

// At the higher load the uploads are smaller, because making them takes most of the time.
it.each([1, 10])('no cache keeps much alive, at %d times the usual load', async (load) => {
  const { stderr, lines } = await finished(
    startNode(['--expose-gc', join(__dirname, 'caches.js'), String(load), String(900_000 / load)]),
  );
  expect(stderr).toBe('');
  const kept = Object.entries<number>(lines()[0]);
  expect(kept.filter(([, megabytes]) => megabytes > MOST_MEGABYTES)).toEqual([]);
});
