// The client is the judge: each request has one summary, which says what the client received.
//
// A scenario may have:
//   error         a pattern for the message of the error that its summary must have
//   caught        the same, for an error that the handler or a middleware leaves to the framework
//   inMiddleware  `true` when a middleware ends the request, so no later one sees it
// An application may have:
//   summaryType   the `log_type` of its summaries, where that is not `access`
//   hasNoServer   `true` when its requests reach no HTTP server, so only an adapter sums them up
//   ownErrors     a pattern for the lines at level error that its libraries log or cause
const assert = require('node:assert/strict');

function verdictOn({ status, ending, headers }) {
  if (ending === 'left') {
    const isEventStream = /text\/event-stream/.test(headers?.['content-type']);
    return { outcome: 'aborted', level: isEventStream ? 'info' : 'warn' };
  }
  if (status >= 500 || ending === 'broken') return { outcome: 'error', level: 'error' };
  return { outcome: 'ok', level: status >= 400 ? 'warn' : 'info' };
}

function assertSummary(summary, answer, scenario, hasAdapter) {
  // `register` alone cannot see an error that a framework catches. It has no `error` to show, and
  // an answer that the framework then breaks off looks to it like a client that left.
  const isErrorUnseen = scenario.caught && !hasAdapter && !summary.error;
  const seen = isErrorUnseen && answer.ending === 'broken' ? { ...answer, ending: 'left' } : answer;
  const { status_code: status, outcome, level } = summary;
  const said = JSON.stringify({ status, outcome, level });
  const wanted = JSON.stringify({ status: answer.status, ...verdictOn(seen) });
  assert.ok(said === wanted, `The summary says ${said}, not ${wanted}.`);

  const error = scenario.error ?? scenario.caught;
  if (!error || isErrorUnseen || outcome !== 'error') return;
  const message = summary.error?.message;
  assert.ok(error.test(message ?? ''), `The summary's error is ${message}, not ${error}.`);
}

function assertSummaries({ answers, lines }, way, scenario, application) {
  const { summaryType = 'access', hasNoServer } = application;
  const hasAdapter = way.adapter === 'first' || (way.adapter === 'last' && !scenario.inMiddleware);
  const isSeenByRegister = way.register && !hasNoServer && summaryType === 'access';
  const count = hasAdapter || isSeenByRegister ? answers.length : 0;

  // A client numbers its requests in `user-agent`.
  const summaries = lines
    .filter((line) => line.log_type === summaryType)
    .sort((a, b) => String(a.user_agent).localeCompare(b.user_agent));
  assert.equal(summaries.length, count, `There are ${summaries.length} summaries, not ${count}.`);
  for (const [index, summary] of summaries.entries())
    assertSummary(summary, answers[index], scenario, hasAdapter);

  const others = lines
    .filter((line) => line.level === 'error' && !summaries.includes(line))
    .map((line) => `${line.message} (${line.error?.message})`)
    .filter((text) => !application.ownErrors?.test(text));
  assert.ok(others.length === 0, `There are other lines at level error: ${others.join('; ')}.`);
}

module.exports = { assertSummaries };
