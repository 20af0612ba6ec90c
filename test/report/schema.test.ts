import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { Ajv } from 'ajv';
import { cliOutput, ROOT } from '../support/cli.js';

type Json = Record<string, unknown>;

const read = (path: string): string => readFileSync(join(ROOT, path), 'utf8');
const schema = JSON.parse(read('docs/report.schema.json')) as Json;
const validate = new Ajv({ strict: true, allErrors: true }).compile(schema);

const LEDGER = ['test/cases/ledger.maude', '< ann | 30 > ; < bob | 1 > ; move(ann, bob, 5)'];
const LAMP = 'test/report/lamp.maude';

const RUNS: [string, string[], string?][] = [
  ['a reduction', ['reduce', 'test/cases/generalized.maude', 'byTest(1 to 4, 7)', '--detail']],
  ['a summary', ['rewrite', ...LEDGER, '--steps', '1', '--summary', '--guards', 'concrete']],
  ['a verified run', ['rewrite', ...LEDGER, '--at', '1', '--verify', '--proof-term', '--detail']],
  [
    'a search',
    ['search', ...LEDGER, '< bob | N:Nat > ; R:Books', '--such-that', 'N:Nat > 1'].concat(
      '--arrow + --depth 3 --solution 1'.split(' '),
    ),
  ],
  ['a fair run', ['frewrite', ...LEDGER, '--steps', '2', '--gas', '1', '--origins']],
  ['a strategy', ['srewrite', ...LEDGER, 'not(fail) ; all', '--solution', '1']],
  ['a loop', ['check', LAMP, 'off', '<> [] lit']],
  ['a deadlock', ['check', LAMP, 'broken', '<> lit']],
  [
    'a saved trace',
    ['trace', LAMP, '-', '--formula', '<> [] lit'],
    "counterexample(nil, {off, 'up} {on, 'down})",
  ],
  [
    'a forward slice',
    ['rewrite', ...LEDGER, '--forward', '--observe', '< bob | ? >', '--state', 'all', '--detail'],
  ],
];

const reports = new Map<string[], Promise<Json>>();

function reportOf([, args, input]: (typeof RUNS)[number]): Promise<Json> {
  const parse = (text: string): Json => JSON.parse(text) as Json;
  if (!reports.has(args))
    reports.set(args, cliOutput([...args, '--format', 'json'], { input }).then(parse));
  return reports.get(args) as Promise<Json>;
}

test.each(RUNS.map((run) => [run[0], run] as const))('%s fits the schema', async (_, run) => {
  validate(await reportOf(run));
  expect(validate.errors).toBeNull();
});

test('a report with a missing, unknown or mistyped field does not', async () => {
  const report = await reportOf(RUNS[0]);
  const faults = [{ sequent: undefined }, { extra: 1 }, { version: 2 }, { program: [{ line: 0 }] }];
  for (const fault of faults) expect(validate({ ...report, ...fault })).toBe(false);
});

test('the manual names every field of the schema', () => {
  const fields = new Set<string>();
  JSON.stringify(schema, (key, value: Json) => {
    if (key === 'properties') for (const field of Object.keys(value)) fields.add(field);
    return value;
  });
  const manual = read('docs/reports.md');
  expect(fields.size).toBeGreaterThan(40);
  expect([...fields].filter((field) => !new RegExp(`[\`.]${field}\``).test(manual))).toEqual([]);
});
