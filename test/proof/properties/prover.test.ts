import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { derive } from '../../../src/api/derive.js';
import { failureOf } from '../../../src/proof/failure.js';
import { proveSequent } from '../../../src/proof/prove.js';
import { testClaim } from '../../../src/proof/testing/test-sequent.js';
import { sequentTerms } from '../../../src/slice/sequent.js';
import { Slice } from '../../../src/slice/slice.js';
import { staticSort } from '../../../src/term/lists.js';
import { printCondition } from '../../../src/term/print-statement.js';
import { print } from '../../../src/term/print.js';
import { foldTerm, subterms } from '../../../src/term/store.js';
import { settings, timeout, withModule } from './support.js';
import { systems } from './systems.js';

/** The claim without one of its tests, or else with a hole for one of its constants. It may be false. */
function overclaimed({ store, signature }, claim, choice: number) {
  const tests = claim.condition.filter(({ kind }) => kind !== 'match');
  const constants = subterms(claim.from)
    .flatMap(({ op, args }) => (op.iter ? [] : args))
    .filter(({ ground, op, args }) => ground && (op.iter || args.length === 0));
  const chosen = [...tests, ...constants][choice % (tests.length + constants.length)];
  if (!chosen?.op)
    return { ...claim, condition: claim.condition.filter((part) => part !== chosen) };
  const sort = chosen.op.zero || chosen.op.iter ? signature.sort('Nat') : staticSort(chosen);
  const hole = store.constant(signature.variable('OPEN', sort));
  const open = (root) =>
    foldTerm(root, new Map(), (term, args) => {
      if (term === chosen) return hole;
      return term.op.iter || args.length === 0 ? term : store.make(term.op, args);
    });
  return {
    ...claim,
    from: open(claim.from),
    via: claim.via.map(open),
    to: open(claim.to),
    witness: new Map(claim.witness).set(hole.op, chosen),
  };
}

test(
  'the prover proves no claim that Maude refutes',
  async () => {
    let refuted = 0;
    const property = fc.asyncProperty(systems, fc.nat(), ({ text, checks }, choice) =>
      withModule(text, async (spec) => {
        for (const [i, check] of checks.entries()) {
          const derivation = await derive(spec, { command: 'check', ...check }).catch((error) => {
            if (error.exitCode !== 1) throw error;
          });
          if (!derivation) continue;
          const slice = new Slice(derivation, [{ kind: 'goal' }], 'symbolic');
          const sound = { ...sequentTerms(slice), failure: await failureOf(spec, slice) };
          const claim = overclaimed(spec.theory, sound, choice + i);
          const refutation = await testClaim(spec, claim, { trials: 12 }).catch((error) => error);
          if (!/^Maude refutes/.test(refutation.message ?? '')) continue;
          refuted++;
          const { proved } = await proveSequent(spec, claim);
          const shown = `${print(claim.from)} if ${printCondition(claim.condition)}: ${refutation.excerpt}`;
          expect([shown, proved]).toEqual([shown, false]);
        }
      }),
    );
    await fc.assert(property, settings);
    expect(refuted).toBeGreaterThan(settings.numRuns / 2);
  },
  timeout,
);
