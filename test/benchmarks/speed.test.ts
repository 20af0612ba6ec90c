import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { inProject } from '../../benchmarks/harness.js';
import { measureMaude, type Cost } from '../../benchmarks/speed/measure.js';
import { resultOf, resultsTable, tablesOf, withTables } from '../../benchmarks/speed/results.js';
import type { Workload } from '../../benchmarks/speed/workloads.js';

function costing(megabytes: number, ...times: number[]): () => Promise<Cost> {
  return async () => ({ seconds: times.shift() as number, megabytes });
}

const workload = (): Workload => ({
  name: 'row',
  table: 'heavy',
  title: 'A row',
  measure: costing(300, 9, 1, 2),
  baseline: { title: 'Its baseline', measure: costing(100, 4, 100, 3) },
});

test('a row is the medians of its runs', async () => {
  const result = await resultOf(workload(), 3);
  expect(result).toMatchObject({ seconds: 2, timeRatio: 0.5, memoryRatio: 3 });
});

test('a measured table takes the place of its own in the manual, and of no other text', async () => {
  const page = readFileSync(inProject('docs/speed.md'), 'utf8');
  const updated = withTables(page, tablesOf([await resultOf(workload(), 3)], 'Three runs.'));
  const heavy = /(?<=<!-- heavy -->)[^]*?(?=<!-- end -->)/;
  expect(heavy.exec(updated)?.[0]).toMatch(/A row .* 2\.00× faster \|\n\nThree runs\.\n\n$/);
  expect(updated.replace(heavy, '')).toBe(page.replace(heavy, ''));
});

test('a command that Maude refuses is a failure, not a fast baseline', async () => {
  const measure = () => measureMaude(inProject('benchmarks/speed/speed.maude'), 'reduce fob(3) .');
  const result = await resultOf({ ...workload(), baseline: { title: 'Maude', measure } }, 1);
  expect(resultsTable([result])).toMatch(/failed: .*fob/);
});
