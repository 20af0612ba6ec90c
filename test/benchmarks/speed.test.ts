import { expect, test } from '@jest/globals';
import { inProject } from '../../benchmarks/harness.js';
import { measureMaude, type Cost } from '../../benchmarks/speed/measure.js';
import { resultOf, resultsTable } from '../../benchmarks/speed/results.js';
import type { Target, Workload } from '../../benchmarks/speed/workloads.js';

function costing(megabytes: number, ...times: number[]): () => Promise<Cost> {
  return async () => ({ seconds: times.shift() as number, megabytes });
}

const workload = (target: Target): Workload => ({
  name: 'row',
  title: 'A row',
  measure: costing(300, 9, 1, 2),
  baseline: { title: 'Its baseline', measure: costing(100, 4, 100, 3) },
  target,
});

test.each<[Target, boolean]>([
  [{ timeRatio: 0.5, megabytes: 300 }, true],
  [{ timeRatio: 0.4 }, false],
  [{ timeRatio: 3, megabytes: 299 }, false],
  [{ memoryRatio: 2 }, false],
  [{ speedUp: 2 }, true],
  [{ speedUp: 2.1 }, false],
  [{ seconds: 1.9 }, false],
])('the medians are held against %j', async (target, met) => {
  const result = await resultOf(workload(target), 3);
  expect(result).toMatchObject({ seconds: 2, timeRatio: 0.5, memoryRatio: 3, met });
});

test('a command that Maude refuses is a failure, not a fast baseline', async () => {
  const measure = () => measureMaude(inProject('benchmarks/speed/speed.maude'), 'reduce fob(3) .');
  const result = await resultOf({ ...workload({}), baseline: { title: 'Maude', measure } }, 1);
  expect(result.met).toBe(false);
  expect(resultsTable([result])).toMatch(/failed: .*fob/);
});
