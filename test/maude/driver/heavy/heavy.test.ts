import { fileURLToPath } from 'node:url';
import { describe, expect, test } from '@jest/globals';
import { backwardSliceOf, type SliceOptions } from '../../../../src/api/criteria.js';
import { derive, openSpecification } from '../../../../src/api/derive.js';
import { provenanceOf } from '../../../../src/api/trace.js';
import type { DriverChoice } from '../../../../src/maude/driver/choose.js';
import { testSequent } from '../../../../src/proof/testing/test-sequent.js';
import { jsonReport } from '../../../../src/report/json.js';
import { closedCallsNote } from '../../../../src/slice/closed-calls.js';
import { sequentTerms } from '../../../../src/slice/sequent.js';
import type { Query } from '../../../../src/trace/query.js';

const FILE = fileURLToPath(new URL('heavy.maude', import.meta.url));
const term = 'job(1, 900, 7) ; job(2, 10, 8) ; job(3, 2, 9)';

/** Each slice is also replayed by Maude on other values. */
async function sliced(query: Query, budget: number, options: SliceOptions, driver?: DriverChoice) {
  const spec = await openSpecification(FILE, { limits: { budget } });
  try {
    const slice = await backwardSliceOf(spec, await derive(spec, query, { driver }), options);
    await testSequent(spec, sequentTerms(slice), { trials: 3 });
    const report = jsonReport({ source: provenanceOf(spec, query), slice }, { summary: true });
    return { ...report, note: closedCallsNote(slice), built: slice.derivation.graph.steps.length };
  } finally {
    await spec.session.close();
  }
}

describe.each<Query>([
  { command: 'rewrite', term },
  { command: 'search', term, pattern: 'R:Mill', arrow: '!' },
  { command: 'check', term, formula: '[] ~ (has(1) /\\ has(2))' },
])('a heavy $command', (query) => {
  test('opens the calls that fit the budget, and names those that do not', async () => {
    const { sequent, closed, note, built, driver } = await sliced(query, 500, {
      observe: 'done(_, ?)',
    });
    // Only the call that stayed closed keeps its note.
    expect(sequent.from).toMatch(/^job\(V\d:\S+, 900, 7\) ; job\(V\d:\S+, 10, V\d:Nat\) ; /);
    expect(sequent.to).toMatch(/404550.*45/);
    expect(closed).toEqual([{ name: 'weigh', calls: 1 }]);
    expect(note).toMatch(/^1 call of weigh stayed closed.*--budget/);
    expect(built).toBeLessThan(200);
    expect(driver).toBe('commands');
  });
});

test('a larger budget opens the call', async () => {
  const query = { command: 'rewrite', term: 'job(1, 200, 7)' } as const;
  const [small, large] = [await sliced(query, 100, {}), await sliced(query, 1_000, {})];
  expect([small.sequent.from, small.closed]).toEqual([
    'job(1, 200, 7)',
    [{ name: 'weigh', calls: 1 }],
  ]);
  expect([large.sequent.from, large.closed]).toEqual(['job(1, 200, V1:Nat)', undefined]);
  expect(large.sequent.to).toBe(small.sequent.to);
});

test('a slice that needs no result opens no call', async () => {
  const report = await sliced({ command: 'rewrite', term }, 500, { observe: 'done(?, _)' });
  expect(report.closed).toBeUndefined();
  expect(report.built).toBeLessThan(20);
});

test('a heavy reduction keeps the arguments of its closed calls', async () => {
  const query = { command: 'reduce', term: 'weigh(900, 7) + weigh(3, 8)' } as const;
  const { sequent, closed } = await sliced(query, 100, {});
  expect(sequent.to).toBe('404553');
  expect(sequent.from).toMatch(/weigh\(900, V\d:Nat\)/);
  expect(closed).toEqual([{ name: 'grind', calls: 2 }]);
});

test('the meta-level driver says that it cannot close calls', async () => {
  await expect(sliced({ command: 'rewrite', term }, 500, {}, 'meta')).rejects.toThrow(/--budget/);
});
