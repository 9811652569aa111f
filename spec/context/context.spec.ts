import { EventEmitter } from 'node:events';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as tick } from 'node:timers/promises';
import { annotate, bind, context, job, keys, log, summary } from 'winston-scope';
import { runScript } from '../support/child';
import { readLines, ROOT, scratch } from '../support/files';
import { range, watchLog } from '../support/lines';

const fields = () => context.current().fields;

describe('context.run', () => {
  it('returns what the function does, and rethrows', async () => {
    expect(context.run({}, () => 1)).toBe(1);
    await expect(context.run({}, async () => 2)).resolves.toBe(2);
    await expect(context.run({}, () => Promise.reject(new Error('no')))).rejects.toThrow('no');
  });

  it('awaits a lazy thenable inside the context', async () => {
    const query = { then: (resolve) => resolve(fields()) };
    expect(await context.run({ a: 1 }, () => query)).toEqual({ a: 1 });
  });

  it('makes a child that is a copy, so that neither changes the other', () => {
    context.run({ a: 1 }, (parent) => {
      context.run({ b: 2 }, (child) => {
        bind(parent, { late: true });
        bind({ a: 3 });
        expect(child.fields).toEqual({ a: 3, b: 2 });
      });
      expect(fields()).toEqual({ a: 1, late: true });
    });
  });

  it('keeps parallel work apart', async () => {
    const work = (n) =>
      context.run({}, async () => {
        bind({ n });
        await tick();
        return fields().n;
      });
    expect(await Promise.all(range(50).map(work))).toEqual(range(50));
  });

  it('is ctx.child and context.enter together', () => {
    const child = context.current().child({ a: 1 });
    expect(fields()).toEqual({});
    expect(context.enter(child, fields)).toEqual({ a: 1 });
  });

  it('says what is wrong with its arguments', () => {
    expect(() => context.run(() => 1)).toThrow(/first argument of context.run.*object of fields/);
    expect(() => context.enter({}, () => 1)).toThrow(/context.current\(\)/);
  });
});

describe('bind', () => {
  it('reaches the caller after an await, lets a later value win, and removes with undefined', () =>
    context.run({ a: 1, b: 1 }, async (ctx) => {
      await (async () => {
        await tick();
        expect(bind(ctx, { a: 2, b: undefined })).toBeUndefined();
      })();
      expect(fields()).toEqual({ a: 2 });
    }));

  it('warns once outside any context, and leaks nothing', () => {
    const { faults, last } = watchLog();
    bind({ user: 'ada' });
    context.current().set(keys.requestId, 'r');
    log.info('m');
    expect(faults.map((fault) => fault.message)).toEqual([expect.stringContaining('context.run')]);
    expect(Object.keys(last())).toEqual(['timestamp', 'level', 'message']);
  });

  it('warns, and does not throw, when it is given no fields', () => {
    const { faults } = watchLog();
    context.run({}, (ctx) => {
      bind(ctx, undefined);
      expect(fields()).toEqual({});
    });
    expect(faults[0].message).toContain('bind(ctx, fields)');
  });

  it('reads a bound object at each call', () => {
    const { lines } = watchLog();
    const cart = { items: 1 };
    context.run({ cart }, () => {
      log.info('m');
      cart.items++;
      log.info('m');
    });
    expect(lines().map((line) => line.cart.items)).toEqual([1, 2]);
  });

  it('cannot be done through ctx.fields', () => {
    context.run({ a: 1 }, (ctx) => expect(() => (ctx.fields.a = 2)).toThrow(TypeError));
  });
});

describe('keys', () => {
  it('are log fields, unless private', () => {
    const { last, rows } = watchLog();
    const [tenant, one, other] = [true, false, false].map((log) => context.key('tenant', { log }));
    context.run({}, (ctx) => {
      ctx.set(tenant, 'acme');
      ctx.set(one, 'hidden');
      log.info('m', { ctx });
      expect([ctx.get(tenant), ctx.require(one), ctx.get(other)]).toEqual([
        'acme',
        'hidden',
        undefined,
      ]);
      context.run({}, (child) => child.set(one, 'changed'));
      expect(ctx.get(one)).toBe('hidden');
    });
    expect(last().tenant).toBe('acme');
    expect(rows[0]).not.toContain('hidden');
  });

  it('are named when a required one is missing', () => {
    expect(() => context.current().require(keys.traceId)).toThrow('"trace_id"');
  });
});

describe('borrowed callbacks', () => {
  it("run in the context of whoever wrapped them, not the pool's", async () => {
    const waiting = [];
    const seen = [];
    context.run({ who: 'b' }, () => {
      waiting.push(() => seen.push(fields().who));
      waiting.push(context.wrap((suffix) => seen.push(fields().who + suffix)));
    });
    context.run({ who: 'a' }, () => waiting.forEach((callback) => callback('!')));
    expect(seen).toEqual(['a', 'b!']);
    expect(waiting[1]).toHaveLength(1);
  });

  it('keep their own contexts on a wrapped emitter, and can be removed', () => {
    const emitter = context.wrapEmitter(context.wrapEmitter(new EventEmitter()));
    const seen = [];
    const listener = () => seen.push(fields().who);
    const removed = () => seen.push('removed');
    context.run({ who: 'a' }, () => emitter.on('x', listener).once('x', removed).on('x', removed));
    context.run({ who: 'b' }, () => emitter.prependOnceListener('x', () => listener()));
    emitter.off('x', removed).off('x', removed);
    context.run({ who: 'c' }, () => [emitter.emit('x'), emitter.emit('x')]);
    expect(seen).toEqual(['b', 'a', 'a']);
    expect(emitter.listeners('x')).toEqual([listener]);
  });

  it('leave the context with detach', async () => {
    const later = () => tick().then(fields);
    expect(await context.run({ a: 1 }, () => context.detach(later))).toEqual({});
  });
});

describe('two copies of one release', () => {
  // The same build, from a second folder. integration/releases/ has copies of different releases.
  const loadOther = () => {
    const copy = scratch();
    cpSync(join(ROOT, 'dist'), join(copy, 'dist'), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
    return `const other = require(${JSON.stringify(join(copy, 'dist'))});`;
  };

  it('share the context and its unit', async () => {
    const { lines } = await runScript(`${loadOther()}
      job('j', { debugOnError: true }, (ctx) => {
        other.bind(ctx, { distinct: other.bind !== bind });
        other.summary.count('n');
        other.log.debug('held');
        log.error('one');
        other.span('s', () => other.log.info('two'));
      });`);
    expect(lines().map((line) => [line.message, line.distinct, line.n])).toEqual([
      ['held', true, undefined],
      ['one', true, undefined],
      ['two', true, undefined],
      ['span completed', true, undefined],
      ['job completed', true, 1],
    ]);
    expect(new Set(lines().map((line) => line.request_id)).size).toBe(1);
  });

  it('share `log` and its configuration, and capture the console and a crash once', async () => {
    const file = scratch('app.log');
    const { stdout, code } = await runScript(`${loadOther()}
      const transports = new (require('winston').transports.File)({ filename: ${JSON.stringify(file)} });
      configure({ transports, output: false, redact: ['ssn'] });
      [captureConsole, other.captureConsole, captureCrashes, other.captureCrashes].forEach((on) => on());
      other.job('j', () => console.log('m', { ssn: '1' }));
      throw new Error('boom');`);
    expect([code, stdout, readLines(file)]).toMatchObject([
      1,
      '',
      [{ message: 'm', ssn: '[REDACTED]' }, { message: 'job completed' }, { fatal: true }],
    ]);
  });
});

describe('an object given as fields', () => {
  class User {
    id = 7;
    hash = 'hidden';
    toJSON() {
      return { id: this.id };
    }
  }

  it.each([
    ['child', (user) => log.child(user).info('m')],
    ['context.run', (user) => context.run(user, () => log.info('m'))],
    ['bind', (user) => context.run({}, () => (bind(user), log.info('m')))],
    ['summary.bind', (user) => job('j', () => summary.bind(user))],
    ['annotate', (user) => log.error(annotate(new Error('e'), user))],
  ])('to %s is what its toJSON returns', (_name, use) => {
    const { rows } = watchLog();
    use(new User());
    expect(rows).toEqual([expect.stringContaining('"id":7')]);
    expect(rows[0]).not.toContain('hidden');
  });

  it('is what its serializer returns', () => {
    const { last } = watchLog({ serializers: [[User, ({ id }) => ({ user_id: id })]] });
    context.run(new User(), () => log.info('m'));
    expect(Object.keys(last())).toEqual(['timestamp', 'level', 'message', 'user_id']);
  });

  it('is not taken for a context because of its names', () => {
    const given = { isBackground: true, family: {}, snapshot: { fields: new Map() } };
    expect(context.run({}, () => (bind(given), fields()))).toEqual(given);
  });
});

describe('context.wrapCallbacks', () => {
  class Later {
    waiting = [];
    add(...args) {
      return this.waiting.push(args);
    }
  }

  it("runs functions and an observer's methods in the caller's context, and changes neither", () => {
    const later = context.wrapCallbacks(new Later(), 'add');
    const callback = Object.assign((a, b) => a ?? b ?? fields(), { tag: 1 });
    const observer = Object.freeze({
      n: 7,
      next() {
        return [this, fields()];
      },
    });
    expect(context.run({ a: 1 }, () => later.add(callback, observer, [1]))).toBe(1);
    const [wrapped, copy, list] = later.waiting[0];
    context.run({ a: 2 }, () => {
      expect([wrapped(), wrapped.length, wrapped.tag]).toEqual([{ a: 1 }, 2, 1]);
      expect([copy.n, copy.next()[0] === observer, copy.next()[1], list]).toEqual([
        7,
        true,
        { a: 1 },
        [1],
      ]);
    });
  });

  it('is the same twice as once, on a prototype and its instances', () => {
    class Own extends Later {}
    const { add } = context.wrapCallbacks(Own.prototype, 'add');
    expect(context.wrapCallbacks(Own.prototype, 'add').add).toBe(add);
    expect([context.wrapCallbacks(new Own(), 'add').add, Later.prototype.add === add]).toEqual([
      add,
      false,
    ]);
  });

  it('names a method that is missing, and patches none', () => {
    const later = new Later();
    expect(() => context.wrapCallbacks(later, 'add', 'ad')).toThrow('"ad"');
    expect(() => context.wrapCallbacks(later)).toThrow('one or more');
    expect(later.add).toBe(Later.prototype.add);
  });
});
