import { join } from 'node:path';
import { afterAll } from '@jest/globals';
import {
  backwardSliceOf,
  forwardSliceOf,
  type ForwardOptions,
  type SliceOptions,
} from '../../../src/api/criteria.js';
import { derive, openSpecification } from '../../../src/api/derive.js';
import type { Specification } from '../../../src/maude/session/specification.js';
import type { ForwardSlice } from '../../../src/slice/forward/forward.js';
import type { Slice } from '../../../src/slice/slice.js';
import type { View } from '../../../src/slice/view.js';
import { print } from '../../../src/term/print.js';
import { sortOfVariable } from '../../../src/term/types.js';
import type { Query } from '../../../src/trace/query.js';
import { ROOT } from '../../support/cli.js';

export const DEPOT = 'test/slice/forward/forward.maude';
export const LEDGER = 'test/cases/ledger.maude';

const opened = new Map<string, Promise<Specification>>();

/** One Maude for each file, until the tests of a file end. */
export function specOf(file: string): Promise<Specification> {
  if (!opened.has(file)) opened.set(file, openSpecification(join(ROOT, file)));
  return opened.get(file) as Promise<Specification>;
}

afterAll(() => Promise.all([...opened.values()].map(async (spec) => (await spec).session.close())));

export async function forwardOf(
  file: string,
  query: Query,
  options: ForwardOptions,
): Promise<ForwardSlice> {
  const spec = await specOf(file);
  spec.session.maude.restartClock();
  return forwardSliceOf(spec, await derive(spec, query), options);
}

export async function backwardOf(
  file: string,
  query: Query,
  options: SliceOptions = {},
): Promise<Slice> {
  const spec = await specOf(file);
  spec.session.maude.restartClock();
  return backwardSliceOf(spec, await derive(spec, query), options);
}

/** A sliced state as a pattern for Maude, in which every hole is a variable of its own. */
export function patternOf(view: View): string {
  let holes = 0;
  return print(view, {
    style: 'exact',
    variable: (hole) => `H${++holes}:${sortOfVariable(hole).name}`,
  });
}

/** Whether Maude gets from the term to the pattern in at most that many rule steps. */
export async function reaches(
  { session }: Pick<Specification, 'session'>,
  term: string,
  pattern: string,
  steps: number,
): Promise<boolean> {
  // A search cannot be given a depth of 0.
  const answer = await session.maude.ask(`search [1, ${steps || 1}] ${term} =>* ${pattern} .`);
  if (/Warning/.test(answer) || !/Solution 1|No solution/.test(answer)) throw new Error(answer);
  return answer.includes(steps > 0 ? 'Solution 1' : 'Solution 1 (state 0)');
}
