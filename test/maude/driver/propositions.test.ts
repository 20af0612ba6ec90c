import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { SliceError } from '../../../src/errors.js';
import {
  counterexamplePath,
  parseFormula,
  searchPath,
} from '../../../src/maude/driver/find-path.js';
import {
  explainViolation,
  satisfactionOperator,
} from '../../../src/maude/driver/propositions/propositions.js';
import { parseTerm, type Specification } from '../../../src/maude/session/specification.js';
import { print } from '../../../src/term/print.js';
import { failureOf, specOf } from './models.js';

async function explain(spec: Specification, start: string, text: string) {
  const { path, formula } = await counterexamplePath(
    spec,
    await parseTerm(spec, start, 'the term'),
    text,
  );
  return { path, ...(await explainViolation(spec, path, formula)) };
}

test.each([
  [
    '[] ~ (at(2) /\\ above(0))',
    2,
    /^(at\(2\) and above\(0\)|above\(0\) and at\(2\)) hold together in state 2$/,
  ],
  ['never above(1)', 2, /^above\(1\) holds in state 2$/],
  ['[] (above(0) -> at(1))', 2, /^above\(0\) holds but at\(1\) does not in state 2$/],
  ['undefined', 0, /^undefined does not hold in state 0$/],
  ['O O at(1)', 2, /^at\(1\) does not hold in state 2$/],
  [
    'at(0) W at(3)',
    1,
    /^at\(3\) does not hold in states 0 and 1, and at\(0\) does not hold in state 1$/,
  ],
  ['False', 0, /^the formula is false on every run$/],
  ['<> stuck', 4, /^stuck never holds, and states 1 to 3 repeat for ever$/],
  ['<> [] ~ stuck', 4, /^stuck holds from state 4 on, and state 4 is a deadlock$/],
])('%s fails by state %i', async (formula, lastState, reason) => {
  const violation = await explain(await specOf('DIAL-CHECK'), '< 0 >', formula);
  expect(violation).toMatchObject({ lastState, reason: expect.stringMatching(reason) });
});

test('follows a renamed model checker', async () => {
  const spec = await specOf('DIAL-RENAMED');
  expect((await satisfactionOperator(spec)).name).toBe('_meets_');
  const { facts } = await explain(spec, '< 0 >', '[] no at(2)');
  expect(facts.map((fact) => [fact.state, print(fact.proposition), fact.holds])).toEqual([
    [2, 'at(2)', true],
  ]);
});

test('a finite path refutes an invariant, but not an eventuality', async () => {
  const spec = await specOf('DIAL-CHECK');
  const { path } = await searchPath(spec, {
    start: await parseTerm(spec, '< 0 >', 'the term'),
    pattern: '< 3 >',
  });
  const on = async (text: string) => explainViolation(spec, path, await parseFormula(spec, text));
  expect((await on('[] ~ at(1)')).lastState).toBe(1);
  expect((await failureOf(on('<> stuck'))).message).toMatch(
    /does not fail within this finite trace/,
  );
});

test('a formula that holds on the counterexample of another is refused', async () => {
  const spec = await specOf('DIAL-CHECK');
  const { path } = await explain(spec, '< 0 >', '<> stuck');
  const failure = await failureOf(
    explainViolation(spec, path, await parseFormula(spec, '[] <> at(2)')),
  );
  expect(failure).toMatchObject({
    code: 'nothing-to-slice',
    message: 'the formula holds on this trace',
  });
});

test.each(['DIAL-CHECK', 'DIAL-SIMPLIFIED'])(
  'explains whatever Maude refutes in %s',
  async (module) => {
    const spec = await specOf(module);
    const { formula } = fc.letrec<{ formula: string }>((tie) => ({
      formula: fc.oneof(
        { maxDepth: 3, depthSize: 'xlarge' },
        fc.constantFrom('at(1)', 'at(3)', 'above(1)', 'stuck', 'True'),
        fc
          .tuple(fc.constantFrom('~', 'O', '<>', '[]'), tie('formula'))
          .map((p) => `(${p.join(' ')})`),
        fc
          .tuple(
            tie('formula'),
            fc.constantFrom('/\\', '\\/', 'U', 'R', 'W', '->', '<->', '|->', '=>', '<=>'),
            tie('formula'),
          )
          .map((p) => `(${p.join(' ')})`),
      ),
    }));
    let refuted = 0;
    for (const text of fc.sample(formula, { seed: 4, numRuns: 150 })) {
      try {
        const { path, facts, lastState } = await explain(spec, '< 0 >', text);
        expect(lastState).toBeLessThan(path.states.length);
        expect(facts.filter(({ state }) => state > lastState)).toEqual([]);
        refuted++;
      } catch (error) {
        if (!(error instanceof SliceError && error.message.startsWith('the property holds')))
          throw error;
      }
    }
    expect(refuted).toBeGreaterThan(50);
  },
);

test('the Webmail mutual exclusion fails in the first state with two administrators', async () => {
  const spec = await specOf('WEBMAIL', 'benchmarks/webmail/webmail.maude');
  const experiments: { trace: string; term: string; formula: string }[] = JSON.parse(
    readFileSync('benchmarks/webmail/experiments.json', 'utf8'),
  );
  const { term, formula } = experiments.filter(({ trace }) => trace === 'T4')[0];
  const { facts, lastState, reason } = await explain(spec, term, formula);
  expect(facts.map(({ state, holds }) => [state, holds])).toEqual([
    [lastState, true],
    [lastState, true],
  ]);
  expect(reason).toMatch(/administration\) and shows.* hold together in state/);
});
