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
