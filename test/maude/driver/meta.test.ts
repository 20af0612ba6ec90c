import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { backwardSliceOf, type SliceOptions } from '../../../src/api/criteria.js';
import { derive } from '../../../src/api/derive.js';
import { provenanceOf } from '../../../src/api/trace.js';
import { SliceError } from '../../../src/errors.js';
import type { DriverChoice } from '../../../src/maude/driver/choose.js';
import type { Session } from '../../../src/maude/session/session.js';
import { readSpecification } from '../../../src/maude/session/specification.js';
import { jsonReport, type Report } from '../../../src/report/json.js';
import type { Query } from '../../../src/trace/query.js';
import { theories } from '../../slice/properties/theories.js';
import { ROOT } from '../../support/cli.js';
import { open } from '../../support/maude.js';
import { failureOf, specOf } from './models.js';

const META = fileURLToPath(new URL('meta.maude', import.meta.url));

const sessionIn = async (module: string): Promise<Session> => (await specOf(module, META)).session;

/** Each run gets a store of its own, as a job of a batch does. */
async function reportOf(
  session: Session,
  query: Query,
  driver?: DriverChoice,
  options: SliceOptions = {},
): Promise<Report> {
  const spec = await readSpecification(session);
  const slice = await backwardSliceOf(spec, await derive(spec, query, { driver }), options);
  return jsonReport({ source: provenanceOf(spec, query), slice }, { detail: true });
}

/** Gives the report, or why there is nothing to slice, on which the two drivers agree. */
async function agreed(session: Session, query: Query, options?: SliceOptions): Promise<any> {
  const outcomes = [];
  for (const driver of ['meta', 'commands'] as const) {
    const outcome = await reportOf(session, query, driver, options).catch((error: unknown) => {
      if (error instanceof SliceError && error.code === 'nothing-to-slice') return error.message;
      throw error;
    });
    if (typeof outcome !== 'string') expect(outcome.driver).toBe(driver);
    outcomes.push(typeof outcome === 'string' ? outcome : { ...outcome, driver: undefined });
  }
  expect(outcomes[0]).toEqual(outcomes[1]);
  return outcomes[0];
}

const labelsOf = ({ states = [] }: Report): (string | undefined)[] =>
  states.flatMap(({ step }) => (step ? [step.label] : []));

describe('both drivers give the same report', () => {
  test('on the small cases', async () => {
    const cases = JSON.parse(readFileSync(join(ROOT, 'test/cases/cases.json'), 'utf8'));
    const sessions = new Map<string, Session>();
    for (const { file, mode, term, pattern, observe, flags } of cases) {
      const text = readFileSync(join(ROOT, 'test/cases', file), 'utf8');
      const session = sessions.get(file) ?? (await open(text));
      sessions.set(file, session);
      await agreed(session, { command: mode, term, pattern }, { observe, guards: flags?.[1] });
    }
  });

  test('on random modules', async () => {
    const agree = async ({ text, queries }): Promise<void> => {
      const session = await open(text);
      // Fair runs and strategies have no meta-level route.
      for (const query of queries)
        if (!/.rewrite$/.test(query.command)) await agreed(session, query);
      await session.close();
    };
    const numRuns = Number(process.env.PROPERTY_RUNS ?? 8);
    const seed = Number(process.env.PROPERTY_SEED ?? 1);
    await fc.assert(fc.asyncProperty(theories, agree), { seed, numRuns, endOnFailure: true });
  });

  test('on names that a meta-term escapes, and on a long list', async () => {
    const list = Array.from({ length: 40 }, (_, i) => `[${i}, x y]`).join(' ; ');
    const inner = `a.b ; c:d ; g^3({}) ; Z:S ; ${list}`;
    const term = `all(bare :: S, -1.5e10, "leg( _<-_(, \\"", 'a.b:c, (1 |-> "x", M:Map{Nat, String}), ${inner})`;
    const session = await sessionIn('NAMES');
    const rewritten = await agreed(session, { command: 'rewrite', term, steps: 2 });
    expect(rewritten.steps.total).toBe(2);
    const found = await agreed(session, { command: 'search', term, pattern: '[R:Rat, Y:[S]]' });
    expect(found.steps.total).toBe(2);
  });

  test.each([
    [{ pattern: '< 3 >' }, 2],
    [{ pattern: '< 0 >' }, 0],
    [{ pattern: '< 1 >', arrow: '1' }, 1],
    [{ pattern: '< N >', solution: 4 }, 2],
    [
      { pattern: '< N >', arrow: '+', suchThat: 'twice(N) = 4 /\\ K:Nat := N /\\ K:Nat : NzNat' },
      1,
    ],
    [{ pattern: '< N >', suchThat: 'N > 1 /\\ < N > => jammed' }, 1],
    [{ pattern: 'D:Dial', arrow: '!' }, 3],
    [{ term: '< 0 + 1 >', pattern: '< 1 >', arrow: '+' }, 2],
    [{ pattern: '< 9 >' }, 'the search has no solution among 5 states'],
    [{ pattern: '< N >', solution: 6 }, 'the search has only 4 solutions among 5 states'],
    [{ pattern: '< 3 >', depth: 1 }, 'the search has no solution among 3 states, to depth 1'],
  ] as const)('on the search %j, also when it is done again', async (search, expected) => {
    const session = await sessionIn('DIAL');
    for (let round = 0; round < 2; round++) {
      const outcome = await agreed(session, { command: 'search', term: '< 0 >', ...search });
      expect(outcome.steps?.total ?? outcome).toBe(expected);
    }
  });

  test('on a state with variables, which are no pattern', async () => {
    const query = { term: 'p(a, Z:S)', pattern: 'q(W:S)', suchThat: 'W:S =/= a' };
    const report = await agreed(await sessionIn('UNKNOWNS'), { command: 'search', ...query });
    expect(labelsOf(report)).toEqual(['right']);
  });

  test('on rules and equations of another module, inside a descent function', async () => {
    const rewritten = await agreed(await sessionIn('MIRROR'), {
      command: 'rewrite',
      term: 'go(a)',
    });
    expect([rewritten.sequent.to, labelsOf(rewritten)]).toEqual(['done(b)', ['go']]);
    const term = 'both(inner, f(a))';
    const reduced = await agreed(await sessionIn('REFINED'), { command: 'reduce', term });
    expect(reduced.sequent.to).toBe('both(b, c)');
  });

  test('where a module adds equations that overlap none of those it imports', async () => {
    const report = await agreed(await sessionIn('EXTEND'), { command: 'reduce', term: 'g(h(z))' });
    expect(report.sequent.to).toBe('own');
  });
});

describe('the commands take over', () => {
  test.each([
    [
      'OVERRIDE',
      'f(z)',
      'own',
      /tries the equation for f \(.*meta.maude:\d+\) before the equation/,
    ],
    ['PICK-AGAIN', 'a', 'c', /tries the rule second .* before the rule first/],
    ['BOX', 'new', 'empty', /cannot import BOX/],
    ['NAMESAKES', '(f(true)).V', 'v', /operators named f/],
    ['SELF', 'job(5, next(a))', 'job(0, c)', /from those that metaRewrite tries/],
    ['AUDIT', 'audit(off)', 'closed', /from those that modelCheck tries/],
  ])('in %s, and --driver meta says why', async (module, term, result, why) => {
    const session = await sessionIn(module);
    const report = await reportOf(session, { command: 'rewrite', term });
    expect([report.driver, report.states?.at(-1)?.term]).toEqual(['commands', result]);
    expect(await failureOf(reportOf(session, { command: 'rewrite', term }, 'meta'))).toMatchObject({
      code: 'unsupported',
      message: expect.stringMatching(why),
    });
  });

  test("and count only the run's own rules against its bound", async () => {
    const query = { command: 'rewrite', term: 'job(5, a)', steps: 3 } as const;
    const report = await reportOf(await sessionIn('SELF'), query);
    expect([report.steps.total, report.states?.at(-1)?.term]).toEqual([3, 'job(2, c)']);
  });

  test.each([
    ['fmod LIST is sort L . endfm', /redefine a module or view of the prelude/],
    ['fmod NAT is sort Nat . op 0 : -> Nat . endfm', /redefine a module or view of the prelude/],
  ])('beside %s', async (other, why) => {
    const session = await open(`${other}\nmod M is sort S . ops a b : -> S . rl a => b . endm`);
    const query = { command: 'search', term: 'a', pattern: 'b' } as const;
    expect(await reportOf(session, query)).toMatchObject({
      driver: 'commands',
      sequent: { to: 'b' },
    });
    expect((await failureOf(reportOf(session, query, 'meta'))).message).toMatch(why);
  });
});
