import { join } from 'node:path';
import { afterAll, beforeAll } from '@jest/globals';
import { backwardSliceOf, type SliceOptions } from '../../src/api/criteria.js';
import { derive, openSpecification } from '../../src/api/derive.js';
import { provenanceOf } from '../../src/api/trace.js';
import type { Specification } from '../../src/maude/session/specification.js';
import type { Findings } from '../../src/report/findings.js';
import type { Slice } from '../../src/slice/slice.js';
import type { Query } from '../../src/trace/query.js';
import { ROOT } from '../support/cli.js';

export const GUESTS =
  '< a : Guest | mode : idle, seen : 7 > < b : Guest | mode : idle > < desk : Desk | left : 2, seen : 0 >';

export const rewrite = (term: string): Query => ({ command: 'rewrite', term });
export const reduce = (term: string): Query => ({ command: 'reduce', term });

/** Slices runs of `shapes.maude`, with one Maude for the whole test file. */
export function shapes(): (query: Query, options?: SliceOptions) => Promise<Findings<Slice>> {
  let spec: Specification;
  beforeAll(async () => {
    spec = await openSpecification(join(ROOT, 'test/report/shapes.maude'), { modelChecker: true });
  });
  afterAll(() => spec.session.close());
  return async (query, options = {}) => {
    spec.session.maude.restartClock();
    const slice = await backwardSliceOf(spec, await derive(spec, query), options);
    return { source: provenanceOf(spec, query), slice };
  };
}
