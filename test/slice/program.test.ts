import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import type { SliceOptions } from '../../src/api/criteria.js';
import { openSession } from '../../src/maude/session/session.js';
import type { Report } from '../../src/report/json.js';
import { programText } from '../../src/report/program-text.js';
import { programSlice } from '../../src/slice/program/program.js';
import type { Slice } from '../../src/slice/slice.js';
import type { Query } from '../../src/trace/query.js';
import { cliFailure, cliOutput, ROOT } from '../support/cli.js';
import { folderWith } from '../support/maude.js';
import { backwardOf, LEDGER, patternOf, reaches, specOf } from './forward/forward-support.js';

interface Case {
  readonly name: string;
  readonly file: string;
  readonly mode: 'reduce' | 'rewrite' | 'search';
  readonly term: string;
  readonly pattern?: string;
  readonly observe?: string;
  readonly flags?: readonly string[];
  readonly outcome: string;
}

const CASES = JSON.parse(readFileSync(join(ROOT, 'test/cases/cases.json'), 'utf8')) as Case[];
const HIDDEN = 'test/slice/program.maude';

/** Whether a fresh Maude that has loaded only `text` gets from the term to the pattern. */
async function reproduces(text: string, term: string, pattern: string, slice: Slice) {
  const session = await openSession(join(folderWith({ 'slice.maude': text }), 'slice.maude'));
  try {
    expect(session.warnings).toEqual([]);
    const steps = slice.derivation.equational ? 0 : slice.kept.length;
    return await reaches({ session }, term, pattern, steps);
  } finally {
    await session.close();
  }
}

test.each(CASES)('the program slice of $name reproduces the observed data', async (entry) => {
  const { mode, term, pattern, observe, flags, outcome } = entry;
  const file = `test/cases/${entry.file}`;
  const guards = flags?.includes('concrete') ? 'concrete' : 'symbolic';
  const query = { command: mode, term, pattern } as Query;
  const slice = await backwardOf(file, query, { observe, guards });
  const { session } = await specOf(file);
  expect(await reproduces(programText(session, slice), term, outcome, slice)).toBe(true);
  // Without those statements, only the cases that Maude's library answers still get there.
  const bare = session.sourceText(() => false);
  expect(await reproduces(bare, term, outcome, slice)).toBe(programSlice(slice).length === 0);
});

describe('a program slice has exactly', () => {
  const rows: [string, Query, SliceOptions, string[]][] = [
    [
      'the equations that made state 0, and those behind its condition',
      { command: 'rewrite', term: 'start' },
      {},
      ['start', 'double', 'half', 'small', 'open'],
    ],
    [
      'a membership behind a sort, with the equations of its condition',
      { command: 'reduce', term: 'check(box(4)) & box(unused(1))' },
      { at: '1' },
      ['isEven', 'even', 'check'],
    ],
    [
      'the equations behind a remembered result',
      { command: 'reduce', term: 'box(count(300)) & box(count(half(600)))' },
      { at: '2.*' },
      ['half', 'count-0', 'count-s'],
    ],
    [
      'the equations behind the operands of a comparison',
      { command: 'reduce', term: 'weigh(box(3) & no)' },
      {},
      ['size', 'weigh'],
    ],
    [
      'the equations that made an earlier match fail',
      { command: 'reduce', term: 'tail(a b c)' },
      {},
      ['long', 'short', 'tail'],
    ],
  ];

  test.each(rows)('%s', async (_, query, options, labels) => {
    const slice = await backwardOf(HIDDEN, query, options);
    const program = programSlice(slice);
    expect(program.map(({ label }) => label)).toEqual(labels);
    const { session } = await specOf(HIDDEN);
    const [term, final] = ['term' in query ? query.term : '', patternOf(slice.final)];
    expect(await reproduces(programText(session, slice), term, final, slice)).toBe(true);
    // Each statement is needed. The rule `never` stays only because a strategy names it.
    for (const { source, label } of program) {
      const rest = new Set(
        program.map((other) => other.source.tag).filter((t) => t !== source.tag),
      );
      const without = session.sourceText(
        (tag) => rest.has(tag) || session.statementSource(tag).text.includes('[never]'),
      );
      expect([label, await reproduces(without, term, final, slice)]).toEqual([label, false]);
    }
  });
});

test('of the named formulas, a program slice has the one that was checked', async () => {
  const query = { command: 'check', term: 'key u(1, idle)', formula: 'calm' } as const;
  const program = programSlice(await backwardOf('test/cases/truth/turns.maude', query));
  expect(program.flatMap(({ label }) => label ?? [])).toEqual(['ask', 'get', 'calm']);
});

describe('a program slice that rests on reflection', () => {
  const file = 'test/slice/program-reflection.maude';

  test.each([
    ["getTerm(metaRewrite(['LAMP], 'off.Lamp, 1))", undefined, "'on.Lamp", 4],
    ['leaves', undefined, 'true', 4],
    ['pair(plain, leaves)', '1', 'pair(true, B:[Bool])', 1],
  ])('keeps what %s may have used', async (term, at, result, count) => {
    const slice = await backwardOf(file, { command: 'reduce', term }, { at });
    const { session } = await specOf(file);
    expect(programSlice(slice)).toHaveLength(count);
    expect(await reproduces(programText(session, slice), term, result, slice)).toBe(true);
  });
});

describe('the command', () => {
  const term = '< ann | 30 > ; take(ann, 5) ; < bob | 7 > ; put(bob, 2)';
  const command = (file: string): string[] => ['rewrite', file, term, '--observe', '< ann | ? >'];

  test('names the statements in text and JSON, and writes them to a file that loads', async () => {
    const file = join(folderWith(), 'slice.maude');
    const text = await cliOutput([...command(LEDGER), '--program-slice', file]);
    expect(text).toMatch(/^Program +1 of 3 rules, at ledger.maude:16$/m);
    expect(readFileSync(file, 'utf8').match(/(?<=crl \[)\w+/g)).toEqual(['take']);
    const { program } = JSON.parse(await cliOutput([...command(file), '--format=json'])) as Report;
    expect(program).toMatchObject([{ kind: 'rule', label: 'take', file }]);
  });

  test('slices a counterexample to a program that has it too', async () => {
    const file = join(folderWith(), 'slice.maude');
    const check = ['mailStart', '[] ~ showsOthersMail(alice)', '--summary'];
    const source = 'benchmarks/webmail/webmail.maude';
    await cliOutput(['check', source, ...check, '--program-slice', file]);
    expect(await cliOutput(['check', file, ...check])).toMatch(/showsOthersMail\(alice\) holds/);
  });

  test('does not overwrite the source, or mix the program with the report', async () => {
    const source = readFileSync(join(ROOT, LEDGER), 'utf8');
    const file = join(folderWith({ 'ledger.maude': source }), 'ledger.maude');
    expect(await cliFailure(2, [...command(file), '--program-slice', file])).toMatch(
      /would overwrite/,
    );
    expect(await cliFailure(2, [...command(file), '--program-slice', '-'])).toMatch(/a place each/);
    expect(readFileSync(file, 'utf8')).toBe(source);
  });
});
