import { context } from 'winston-scope';
import { lineOf, testLogger } from '../support/lines';

const dataOf = (value, options = {}) => lineOf(['m', { value }], options).value;

/** Each is a user whose conversion drops `hash` and counts its own runs in `runs`. */
const COPIES = {
  "a literal's toJSON": () => ({
    user: {
      id: 7,
      hash: 'h',
      runs: 0,
      toJSON() {
        return { ...this, hash: undefined, runs: this.runs + 1 };
      },
    },
  }),
  "a class's toJSON": () => {
    class User {
      toJSON(this: User & { runs: number }) {
        return Object.assign(new User(), this, { hash: undefined, runs: this.runs + 1 });
      }
    }
    class Admin extends User {}
    return { user: Object.assign(new Admin(), { id: 7, hash: 'h', runs: 0 }) };
  },
  "an instance's own toJSON": () => {
    class User {
      runs = 0;
      toJSON = () => ({ ...this, hash: undefined, runs: ++this.runs });
    }
    return { user: Object.assign(new User(), { id: 7, hash: 'h' }) };
  },
  'a serializer': () => {
    class User {}
    const copy = (user) =>
      Object.assign(new User(), user, { hash: undefined, runs: user.runs + 1 });
    return {
      user: Object.assign(new User(), { id: 7, hash: 'h', runs: 0 }),
      serializers: [[User, copy]],
    };
  },
};

describe.each(Object.entries(COPIES))('a copy of the same kind from %s', (_name, make) => {
  const written = { id: 7, runs: 1 };

  it('is written after one run, as a value', () => {
    const { user, ...options } = make();
    expect(dataOf([user], options)).toEqual([written]);
  });

  it("is written after one run, as a child's fields", () => {
    const { user, ...options } = make();
    const { log, last } = testLogger(options);
    log.child(user).info('m');
    expect(last()).toEqual({
      ...written,
      timestamp: last().timestamp,
      level: 'info',
      message: 'm',
    });
  });
});

it("a copy from toJSON is written after one run, as a call's or a context's fields", () => {
  const { user } = COPIES["a literal's toJSON"]();
  const expected = { message: 'm', id: 7, runs: 1 };
  expect(lineOf(['m', user])).toEqual(expected);
  expect(context.run(user, () => lineOf(['m']))).toEqual(expected);
});

it("a serializer's copy of a built-in kind is written as that kind", () => {
  const serializers = [
    [Date, (date) => new Date(date.getTime() + 1000)],
    [Error, (error) => new Error(`${error.message}!`)],
    [Array, (list) => list.slice(0, 2)],
  ];
  expect(dataOf([new Date(0), new TypeError('e'), 3], { serializers })).toMatchObject([
    '1970-01-01T00:00:01.000Z',
    { name: 'Error', message: 'e!' },
  ]);
});

describe('what a later conversion hides stays hidden', () => {
  const hiding = (shown) => ({ hidden: 'h', toJSON: () => shown });

  class Wrapper {
    hidden = 'h';
    constructor(readonly inner) {}
    toJSON() {
      return this.inner;
    }
  }

  class Box {
    hidden = 'h';
    readonly #inner;
    constructor(inner) {
      this.#inner = inner;
    }
    toJSON() {
      return this.#inner;
    }
  }

  class Shape {
    hidden = 'h';
    toJSON() {
      return this instanceof Square ? new Circle() : { id: 7 };
    }
  }
  class Square extends Shape {}
  class Circle extends Shape {}

  it.each([
    ['different functions', hiding(hiding({ id: 7 }))],
    ['one function that unwraps', new Wrapper(new Wrapper({ id: 7 }))],
    ['one function that unwraps a private field', new Box(new Box({ id: 7 }))],
    ['one function that gives another class', new Square()],
  ])('in a chain of %s', (_name, value) => {
    expect(dataOf(value)).toEqual({ id: 7 });
    expect(context.run(value, () => lineOf(['m']))).toEqual({ message: 'm', id: 7 });
  });

  it("when a serializer's copy has a toJSON", () => {
    const serializers = [[Wrapper, ({ inner }) => new Wrapper(inner)]];
    expect(dataOf(new Wrapper(7), { serializers })).toBe(7);
  });

  it('when a serializer gives a subclass that has its own', () => {
    const serializers = [
      [Circle, () => ({ id: 7 })],
      [Shape, () => new Circle()],
    ];
    expect(dataOf(new Square(), { serializers })).toEqual({ id: 7 });
  });

  it("when an error's message quotes a property that the limit cuts", () => {
    const error = new Error('bad hunter2secret', { cause: 1 });
    Object.assign(error, { a: 1, b: 1, password: 'hunter2secret', code: 'E' });
    expect(dataOf(error, { limits: { entries: 6 } }).message).toBe('bad [REDACTED]');
  });

  it('when two functions give each other for ever', () => {
    const ping = () => ({ hidden: 'h', toJSON: pong });
    const pong = () => ({ hidden: 'h', toJSON: ping });
    expect(dataOf(ping())).toBe('[Truncated: too deep]');
  });
});
