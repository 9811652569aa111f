import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { typeErrors } from '../support/compile';
import { ROOT } from '../support/files';
import { publicMembers } from '../support/public-api';

const page = readFileSync(join(ROOT, 'docs/api.md'), 'utf8');
const codeIn = (text = '') =>
  [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => code.replaceAll('\\|', '|'));
const cellsOf = (row) =>
  row
    .split(/(?<!\\)\|/)
    .slice(1, -1)
    .map((cell) => cell.trim());

/** Each row of the page's tables, by the names of its columns, and with the heading above it. */
const rows = page.split(/^#+ /m).flatMap((section) => {
  const heading = section.split('\n')[0];
  return (section.match(/(^\|.*\n)+/gm) ?? []).flatMap((table) => {
    const [columns, , ...body] = table.trim().split('\n').map(cellsOf);
    return body.map((cells) => ({
      heading,
      ...Object.fromEntries(columns.map((column, at) => [column, cells[at]])),
    }));
  });
});

/** For each heading: the declarations whose members its table lists, and the type that has them. */
const TABLES = {
  'A logger': [['ScopeLogger', 'Logger', 'LevelChecks', 'WinstonMembers'], 'ScopeLogger'],
  'Child options': [['ChildMethodOptions'], `Parameters<ScopeLogger['child']>[1]`],
  'Logger options': [['LoggerOptions', 'ValueOptions'], 'LoggerOptions'],
  '`redact`': [['RedactRules'], `Extract<LoggerOptions['redact'], { shapes?: unknown }>`],
  '`limits`': [['Limits'], `LoggerOptions['limits']`],
  '`sampling`': [['Sampling'], `LoggerOptions['sampling']`],
  '`context`': [['context'], 'typeof context'],
  'A context': [['Context'], 'Context'],
  '`keys`': [['BuiltInKeys'], 'typeof keys'],
  '`summary`': [['summary'], 'typeof summary'],
  'Request options': [['RequestOptions'], 'RequestOptions'],
  'Job options': [['JobOptions'], 'JobOptions'],
  'Unit options': [['UnitOptions'], 'JobOptions'],
  'Carrier options': [['CarrierOptions'], 'InjectOptions'],
  '`inject` options': [['InjectOptions'], 'InjectOptions'],
  '`propagate` options': [['PropagateOptions'], 'PropagateOptions'],
  '`Stats`': [['Stats'], 'Stats'],
};

/** What the page's types mean by the names that the package does not export. */
const PRELUDE = `
  import type { EventEmitter } from 'node:events';
  import type { IncomingMessage } from 'node:http';
  import type { Writable } from 'node:stream';
  import type { Interceptor, ServerInterceptor } from '@grpc/grpc-js';
  import type { LoggerService } from '@nestjs/common';
  import type { FastifyPluginCallback } from 'fastify';
  import type winston from 'winston';
  import type { AuditEvents, Context, context, Fault, Fields, FieldValues, JobOptions, Key, keys, Lazy, Level, Logger, LoggerOptions, LogLine, ScopeLogger, Stats, Summary, summary } from 'winston-scope';
  import type { RequestOptions as Options } from 'winston-scope/http';
  import type { Carrier, InjectOptions, PropagateOptions } from 'winston-scope/propagation';
  import type { EventOptions } from 'winston-scope/socket.io';
  type T = number;
  type Work<Result> = (ctx: Context) => Result;
  type Undo = () => void;
  type Format = winston.Logform.Format;
  type Transport = winston.transport;
  type Class = typeof Date;
  type Target = { query(): void };
  type EventFields = { actor: string };
  type Middleware = (...args: never[]) => unknown;
  type Handler = (...args: any[]) => any;
  type Req = Pick<IncomingMessage, 'method' | 'url' | 'headers'>;
  type RequestOptions = Options<any>;
  declare function valueOf<Type>(): Type;`;

/** These are shapes that an adapter takes from its framework, and a key's inner workings. */
const NOT_FOR_USERS = /: (KoaContext\.|Key\.identity)/;

const members = publicMembers();
const sorted = (names) => [...new Set(names)].sort();
const entryPointsOf = (row) =>
  codeIn(row.from ?? '`winston-scope`').map((name) => name.replace(/^\//, 'winston-scope/'));
const namesIn = (row) => codeIn(row.export ?? row.option ?? row.member);

it('lists the exports of each entry point, and no others', () => {
  const listed = rows
    .filter((row) => row.export)
    .flatMap((row) =>
      entryPointsOf(row).flatMap((from) => namesIn(row).map((name) => `${from}: ${name}`)),
    );
  const declared = members
    .filter(({ exportedFrom }) => exportedFrom)
    .map(({ name, exportedFrom }) => name.replace(/.*:/, `${exportedFrom}:`));
  expect(sorted(listed)).toEqual(sorted(declared));
});

it.each(Object.keys(TABLES))('lists what is declared under %s, and nothing else', (heading) => {
  const [owners] = TABLES[heading];
  const declared = members.flatMap(({ name }) => {
    const [, owner, member] = /: (\w+)\.(.*)/.exec(name) ?? [];
    return owners.includes(owner) ? member : [];
  });
  const listed = rows.filter((row) => row.heading === heading).flatMap(namesIn);
  expect(sorted(listed)).toEqual(sorted(declared));
});

it('names every other member that a user can reach', () => {
  const words = new Set(codeIn(page).flatMap((code) => [code, ...(code.match(/\w+/g) ?? [])]));
  const missing = members
    .map(({ name }) => name)
    .filter((name) => !NOT_FOR_USERS.test(name) && !words.has(name.replace(/.*: (\w+\.)?/, '')));
  expect(sorted(missing)).toEqual([]);
});

it('gives each option a type, a default and a line', () => {
  const options = rows.filter((row) => row.option);
  const isWhole = (row) => codeIn(row.type).length && row.default && Object.values(row).at(-1);
  expect(options.filter((row) => !isWhole(row))).toEqual([]);
});

it('gives types that agree with the declarations', () => {
  const holdersOf = (row) =>
    row.export
      ? entryPointsOf(row).map((from) => `typeof import('${from}')`)
      : [`NonNullable<${TABLES[row.heading][1]}>`];
  const checks = rows
    .filter((row) => row.type && namesIn(row).length > 0)
    .flatMap((row) =>
      holdersOf(row).flatMap((holder) =>
        namesIn(row).flatMap((name) =>
          codeIn(row.type).map((shown) => {
            const declared = `(${holder})['${name}']`;
            // An option must take what the page shows. Anything else must be what the page shows.
            const [to, from] = row.option ? [declared, shown] : [shown, declared];
            return `{ const value: ${to} = valueOf<${from}>(); }`;
          }),
        ),
      ),
    );
  const source = [PRELUDE, ...checks].join('\n');
  const withItsCheck = (error) => error + source.split('\n')[/\((\d+),/.exec(error)[1] - 1];
  expect(typeErrors({ 'api.mts': source }).map(withItsCheck)).toEqual([]);
});
