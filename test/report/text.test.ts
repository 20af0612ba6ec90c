import { describe, expect, test } from '@jest/globals';
import { textReport, type TextOptions } from '../../src/report/text.js';
import type { Query } from '../../src/trace/query.js';
import { GUESTS, reduce, rewrite, shapes } from './support.js';

const sliced = shapes();

const text = async (query: Query, options: TextOptions): Promise<string> =>
  textReport(await sliced(query), options);

const upTo = (count: number): string => Array.from({ length: count }, (_, i) => i + 1).join(' ');

test('the picture has real values where the claim has numbered holes and a condition', async () => {
  const findings = await sliced(reduce('rate(12)'));
  expect(textReport(findings)).toMatch(/ 0 {2}rate\(•1\)[^]*Condition {2}•1 > 10/);
  const picture = textReport(findings, { values: true });
  expect(picture).toMatch(/ 1 {2}shapes.maude:46 {2}rate\(12\) → 1 {3}if 12 > 10\n/);
  expect(picture).not.toMatch(/•\d|Condition/);
});

test('steps stand in columns, and no line is wider than asked', async () => {
  expect(await text(rewrite(GUESTS), { values: true })).toMatch(
    /\n \d {2}ask {3}shapes.maude:16 {2}a {5}mode : idle → waiting {3}\+ ask\(a\)\n/,
  );
  const narrow = await text(rewrite(GUESTS), { values: true, width: 50 });
  expect(narrow.split('\n').filter((line) => line.length > 50)).toEqual([]);
});

test('`full` puts each state after its step', async () => {
  expect(await text(rewrite('< 2, 0, idle >'), { values: true, full: true })).toMatch(
    /if 0 < 1\n {4}< 1, 2, idle >\n/,
  );
});

describe('calls', () => {
  test('are a tree of the kept equations, with results, places and guards', async () => {
    expect(await text(reduce('first(fee(20), fib(3))'), { calls: true })).toContain(
      [
        '    fee(20) = 20   shapes.maude:45',
        '      rate(20) = 1   shapes.maude:46   if 20 > 10',
        '    first(20, 2) = 20   shapes.maude:52',
        '',
      ].join('\n'),
    );
  });

  test('open a repeated call once', async () => {
    const tree = await text(reduce('fib(14)'), { calls: true });
    expect(tree.match(/fib\(12\) = 144.*/g)).toEqual([
      'fib(12) = 144   shapes.maude:49',
      'fib(12) = 144   shapes.maude:49   opened elsewhere',
    ]);
  });

  test('keep a loop at one level, and cut its middle', async () => {
    const tree = await text(reduce(`sum(${upTo(30)}, 0)`), { calls: true });
    expect(tree).toContain('\n    ⋮ 15 calls not shown\n');
    expect(tree).toContain('\n    sum(nil, 465) = 465   shapes.maude:50\n');
  });

  test('stand below the rule step that made them', async () => {
    expect(await text(rewrite('< 1, 2, idle >'), { values: true })).toMatch(
      /pour .*\n +fee\(2\) = 6 +shapes.maude:45\n +rate\(2\) = 3 +shapes.maude:47 +otherwise\n/,
    );
  });

  test('are pointed to when a reduction is long', async () => {
    expect(await text(reduce('fib(6)'), { values: true })).toContain(
      '--calls shows this as a tree',
    );
    expect(await text(reduce('fib(2)'), { values: true })).not.toContain('--calls');
  });
});

describe('a digest', () => {
  const sectionOf = (report: string, heading: string): string[] =>
    (new RegExp(`^${heading} .*\\n\\n([^]*?)\\n\\n`, 'm').exec(report)?.[1] ?? '').split('\n');

  test('of a long reduction has each equation once, and each branch of an if', async () => {
    const report = await text(reduce(`clamp(99 ${upTo(40)})`), { values: true });
    expect(sectionOf(report, 'In short').map((line) => line.trim())).toEqual([
      'shapes.maude:55  clamp(39 40) → 39 clamp(40)   = 39 40   if not (39 > 50)',
      'shapes.maude:55  clamp(99 L) → 50 clamp(L)   if 99 > 50',
      'shapes.maude:54  clamp(nil) → nil',
    ]);
    expect(report.indexOf('In short')).toBeLessThan(report.indexOf(' 0  clamp'));
  });

  test('of a long run has the last step of each rule, and the equations of its guard', async () => {
    const lines = sectionOf(await text(rewrite('meter(0)'), { values: true }), 'In short');
    expect(lines[0]).toMatch(/^60 +tick .* meter\(59 → 60\) +if fee\(59\) < 60, that is 59 < 60$/);
    expect(lines.join('\n')).toMatch(/:46 +rate\(\d+\) → 1 +if \d+ > 10/);
    expect(lines.join('\n')).toMatch(/:47 +rate\(\d\) → 3 +otherwise/);
  });

  test('begins with the step that made the observed datum, however long ago', async () => {
    const firstOf = async (options: object): Promise<string> =>
      sectionOf(
        textReport(await sliced(rewrite('parcel(60, 7)'), options), { values: true }),
        'In short',
      )[0];
    expect(await firstOf({ observe: ['delivered(_, ?)'] })).toMatch(/^ 1 +price /);
    expect(await firstOf({ at: ['2'] })).toMatch(/^ 1 +price /);
    expect(await firstOf({})).toMatch(/^62 +drop /);
  });

  test('follows a short slice, with the equations that it did not show', async () => {
    const report = await text(rewrite('meter(45)'), { values: true });
    expect(report).not.toContain('In short');
    expect(sectionOf(report, 'Inside')).toHaveLength(2);
    expect(await text(rewrite('< 1, 2, idle >'), { values: true })).not.toContain('Inside');
  });

  test('gives way to `full` and to `calls`', async () => {
    for (const options of [{ values: true, full: true }, { calls: true }])
      expect(await text(rewrite('meter(0)'), options)).not.toContain('In short');
  });
});

test('a search names its solution, and a failure the line of its proposition', async () => {
  const search: Query = {
    command: 'search',
    term: 'meter(3)',
    pattern: 'meter(N:Nat)',
    suchThat: 'N:Nat > 4',
  };
  expect(await text(search, { values: true })).toContain(
    'Observed   state 2, which matches meter(N) and meets N > 4, with N = 5\n',
  );
  const check: Query = { command: 'check', term: GUESTS, formula: '[] ~ happy(a)' };
  expect(await text(check, { values: true })).toMatch(
    /Because +happy\(a\) holds in state \d \(shapes.maude:21\)\n/,
  );
});

test('a slice of origins says that it claims nothing', async () => {
  const findings = await sliced(rewrite(GUESTS), { origins: true });
  expect(textReport(findings, { values: true })).toMatch(/Origins .*makes no claim/);
  expect(textReport(findings)).not.toContain('Condition');
  const guarded = await sliced(reduce('rate(2)'), { origins: true });
  expect(textReport(guarded, { values: true })).not.toContain('Assumes');
});

test('the claim gives a hole its sort where its place would allow more', async () => {
  expect(textReport(await sliced(reduce('first(3, 4)')))).toContain(' 0  first(3, •)');
  const narrow = await sliced(reduce('sign(3)'));
  expect(textReport(narrow)).toContain(' 0  sign(•:NzNat)');
});

test('a tree that is asked for has results whole, also where the slice does not need them', async () => {
  const term = `head(clamp(${'1000 '.repeat(25)}))`;
  expect(await text(reduce(term), { calls: true, width: 400 })).toContain(
    `= ${'50 '.repeat(24)}50 `,
  );
});
