import { lineOf, testLogger } from '../support/lines';
import { CARD } from './samples';

describe('a card number', () => {
  it.each([
    ['a wrong check digit', '4242424242424241'],
    ["no issuer's prefix", '9999999999999995'],
    ["no issuer's length", '42424242424242'],
    ['a longer ID around it', `ord_${CARD}`],
  ])('is none with %s', (_why, text) => {
    expect(lineOf([text]).message).toBe(text);
  });

  it('is not looked for in a span ID', () => {
    expect(lineOf(['m', { span_id: CARD }]).span_id).toBe(CARD);
  });
});

it('masks a string that was let through before, under an ID or by another logger', () => {
  const text = `card: ${CARD}`;
  testLogger({ redact: false }).log.info('m', { text });
  const { log, last } = testLogger();
  for (const request_id of [CARD, text]) {
    log.info('m', { request_id });
    expect(last().request_id).toBe(request_id);
    log.info('m', { text: request_id });
    expect(last().text).not.toContain(CARD);
  }
});

it('looks for shapes again in the field after an ID', () => {
  expect(lineOf(['m', { ids: { span_id: CARD, note: CARD } }]).ids).toEqual({
    span_id: CARD,
    note: '[REDACTED]',
  });
});
