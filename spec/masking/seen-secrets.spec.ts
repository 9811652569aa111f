import { lineOf } from '../support/lines';
import { MASK } from './samples';

describe('an error', () => {
  it('has what is masked in it masked in its text, its cause and the message made of it', () => {
    const cause = new Error('"tr0ub4dor" is too short');
    const error = Object.assign(new Error('refused tr0ub4dor', { cause }), {
      original: { password: 'tr0ub4dor' },
    });
    const line = lineOf([error]);
    expect(JSON.stringify(line)).not.toContain('tr0ub4dor');
    expect(line.message).toBe(`refused ${MASK}`);
    expect(line.error.cause.message).toBe(`"${MASK}" is too short`);
  });

  it('keeps words that merely hold a short secret', () => {
    const error = Object.assign(new Error('"at" is not what was asked'), { password: 'at' });
    expect(lineOf(['m', error]).error.message).toBe(`"${MASK}" is not what was asked`);
  });

  it('has a secret masked where its message quotes it as JSON', () => {
    const password = 'tr0ub"4dor';
    const error = Object.assign(new Error(`refused ${JSON.stringify(password)}`), { password });
    expect(lineOf(['m', error]).error.message).toBe(`refused "${MASK}"`);
  });
});
