/**
 * Is what we say true? This folder answers in the logic of the user's module: `theories` builds
 * Reach(R) and Proof(R), `terms` writes a run as a proof and compares runs, `prover` proves a sequent
 * for all values, and `testing` has Maude try it on many.
 *
 *     const { method, tried } = await verifySlice(spec, slice); // 'proved', 12
 */
import { SliceError } from '../errors.js';
import type { Specification } from '../maude/session/specification.js';
import { sequentTerms } from '../slice/sequent.js';
import type { Slice } from '../slice/slice.js';
import type { Term } from '../term/types.js';
import type { Node } from '../trace/node.js';
import { failureOf, unfounded } from './failure.js';
import { proveSequent } from './prove.js';
import { scriptClaim } from './strategy/claim.js';
import { testClaim } from './testing/test-sequent.js';

/** How Maude confirmed a slice. */
export interface Verification {
  /** `proved` holds for every term that fits the slice, `tested` for those that were tried. */
  readonly method: 'proved' | 'tested';
  /** How many concretizations Maude replayed, the real run among them. */
  readonly tried: number;
  /** For the slice of a formula's failure: on how many of them the model checker confirmed it. */
  readonly modelChecked?: number;
  /** Why no proof was found. */
  readonly reason?: string;
}

/** A proof says nothing of the witness, and assumes confluent equations, so a few replays go with it. */
const TRIALS_WITH_PROOF = 12;

/** Tries to prove a slice, and otherwise tests it. Throws a `self-check` error if Maude refutes it. */
export async function verifySlice(spec: Specification, slice: Slice): Promise<Verification> {
  if (slice.origins)
    throw new SliceError(
      'bad-input',
      'a slice of origins makes no claim, so there is nothing to verify',
      { hint: 'leave out --origins' },
    );
  const failure = await failureOf(spec, slice);
  const sequent = { ...sequentTerms(slice), failure };
  const script = scriptClaim(slice, sequent);
  if (script) {
    // The model checker follows neither a strategy nor a run through unreduced states.
    const claim = { ...sequent, failure: undefined, script };
    const { tried } = await testClaim(spec, claim, { counted: counterSteps(slice) });
    if (failure && !failure.follows) throw unfounded();
    return {
      method: 'tested',
      tried,
      reason: 'the prover does not follow a strategy or unreduced states',
    };
  }
  const { proved, reason } = await proveSequent(spec, sequent);
  const { tried, modelChecked } = await testClaim(spec, sequent, {
    counted: counterSteps(slice),
    trials: proved ? TRIALS_WITH_PROOF : undefined,
  });
  if (failure && !failure.follows) throw unfounded();
  const counts = { tried, ...(failure && { modelChecked }) };
  return proved ? { method: 'proved', ...counts } : { method: 'tested', ...counts, reason };
}

export function counterSteps({ derivation: { graph, steps }, kept }: Slice): [Term, Term][] {
  return kept.flatMap((state): [Term, Term][] => {
    const { kind, statement, redex, contractum } = steps[state - 1];
    return kind === 'rule' && !statement
      ? [[graph.termOf(redex), graph.termOf(contractum as Node)]]
      : [];
  });
}
