import { afterEach, describe, expect, jest, test } from '@jest/globals';
import fc from 'fast-check';
import { parseAtKind } from '../../../src/maude/driver/evaluate.js';
import { Condition } from '../../../src/slice/condition/condition.js';
import { Slice } from '../../../src/slice/slice.js';
import { Recursion } from '../../../src/slice/program/recursion.js';
import { Theory } from '../../../src/term/theory.js';
import { print } from '../../../src/term/print.js';
import { Refuter } from '../../../src/why/refute.js';
import { withTrace } from '../support.js';
import { forEachRun, replayAll, runPrograms } from './checks.js';
import { theories } from './theories.js';

/** PROPERTY_RUNS=500 searches further, and PROPERTY_SEED elsewhere. */
const settings = {
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 15),
  endOnFailure: true,
};
const timeout = 120_000 + 5_000 * settings.numRuns;

const soundness = (count = () => undefined) =>
  fc.asyncProperty(theories, async (theory) => count(await replayAll(theory)));

test(
  'Maude replays every slice, which shows what was observed',
  async () => {
    let tried = 0;
    await fc.assert(
      soundness((more) => void (tried += more)),
      settings,
    );
    expect(tried).toBeGreaterThan(20 * settings.numRuns);
  },
  timeout,
);

const programsRun = fc.asyncProperty(theories, runPrograms);

test(
  'every program slice loads, ends, and gives the observed data',
  () => fc.assert(programsRun, settings),
  timeout,
);

test(
  'a larger criterion never keeps less',
  async () => {
    const grows = ({ derivation, criteria, guards }) => {
      const [small, large] = [criteria.slice(0, 1), criteria].map(
        (some) => new Slice(derivation, some, guards),
      );
      expect(large.kept).toEqual(expect.arrayContaining(small.kept));
    };
    await fc.assert(
      fc.asyncProperty(theories, (theory) => forEachRun(theory, grows)),
      settings,
    );
  },
  timeout,
);

test(
  'printed terms parse back to the same term',
  async () => {
    const roundTrips = async ({ spec, derivation: { graph } }) => {
      for (const term of graph.store.terms.slice(-12)) {
        for (const style of ['exact', 'prefix']) {
          const parsed = await parseAtKind(spec, print(term, { style }), term.op.kind, 'the term');
          expect(print(parsed.term)).toBe(print(term));
          expect(parsed.term === term).toBe(true);
        }
      }
    };
    await fc.assert(
      fc.asyncProperty(theories, (theory) => forEachRun(theory, roundTrips)),
      settings,
    );
  },
  timeout,
);

afterEach(() => void jest.restoreAllMocks());

async function expectFailure(property, message) {
  const { failed, errorInstance } = await fc.check(property, {
    seed: 1,
    numRuns: 60,
    endOnFailure: true,
  });
  expect(failed).toBe(true);
  expect(errorInstance.message).toMatch(message);
}

test(
  'an engine that takes an extended built-in for the built-in fails the property',
  async () => {
    jest.spyOn(Theory.prototype, 'isLibrary').mockReturnValue(true);
    await expectFailure(soundness(), / >= /);
  },
  timeout,
);

test(
  'a program slice without what ends its recursions fails the property',
  async () => {
    jest.spyOn(Recursion.prototype, 'stoppers').mockReturnValue([]);
    jest.spyOn(Recursion.prototype, 'steers').mockReturnValue(false);
    await expectFailure(programsRun, /the program slice does not lead from (reds|blues)/);
  },
  timeout,
);

describe.each([
  {
    fault: 'without the reasons for owise',
    sabotage: () =>
      jest
        .spyOn(Refuter.prototype, 'whyNoAlternative')
        .mockReturnValue({ causes: [], precautions: [] }),
    file: 'functions.maude',
    query: { command: 'reduce', term: 'warm(blue, 7)' },
    witness: /^warm\(red, \d+\)/,
  },
  {
    fault: 'without its guards',
    sabotage: () => jest.spyOn(Condition.prototype, 'add').mockReturnValue(undefined),
    file: 'ledger.maude',
    query: { command: 'rewrite', term: '< ann | 30 > ; take(ann, 5)' },
    observe: '< ann | _ >',
    witness: /^< ann \| \d+ > ; take\(ann, \d+\)/,
  },
])('an engine $fault', ({ sabotage, file, query, observe, witness }) => {
  test('fails verification, with the concretization', async () => {
    sabotage();
    const verified = withTrace(`test/cases/${file}`, query, {}, async (trace) =>
      (await trace.slice({ observe })).verify(),
    );
    await expect(verified).rejects.toMatchObject({
      exitCode: 5,
      excerpt: expect.stringMatching(witness),
    });
  });

  test(
    'fails the property',
    async () => {
      sabotage();
      await expectFailure(soundness(), 'Maude refutes the slice');
    },
    timeout,
  );
});
