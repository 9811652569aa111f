const assert = require('node:assert/strict');
const { it } = require('node:test');
const { ask, isSummary, start } = require('./program');

for (const flag of ['--import', '--require'])
  it(`Hapi with no code changed, under ${flag}`, async (t) => {
    const hapi = start(t, process.execPath, [flag, 'winston-scope/register', 'programs/hapi.js']);
    const origin = await hapi.origin();
    const post = (own) =>
      fetch(`${origin}/orders`, {
        method: 'POST',
        headers: { 'x-request-id': own },
        body: new URLSearchParams({ own }),
      });
    await Promise.all([...'abcdef'].map(post));
    await hapi.waitFor(isSummary, 6);
    for (const id of 'abcdef')
      assert.deepEqual(
        hapi.lines
          .filter((line) => line.request_id === id)
          .map((line) => line.own ?? line.status_code),
        [id, 200],
      );

    const minted = (await ask(`${origin}/fetch`, 'theirs')).headers.get('x-request-id');
    await hapi.waitFor(isSummary, 7);
    assert.notEqual(minted, 'theirs');
    assert.deepEqual(
      hapi.lines.slice(13).map((line) => [line.message, line.request_id]),
      [
        ['fetched', minted],
        ['request completed', minted],
      ],
    );
  });
