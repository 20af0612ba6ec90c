import type { Specification } from '../maude/session/specification.js';
import { sequentTerms } from '../slice/sequent.js';
import type { Slice } from '../slice/slice.js';
import type { Term } from '../term/types.js';
import type { Node } from '../trace/node.js';
import { proveSequent } from './prove.js';
import { testSequent } from './testing/test-sequent.js';

/** How Maude confirmed a slice. */
export interface Verification {
  /** `proved` holds for every term that fits the slice, `tested` for those that were tried. */
  readonly method: 'proved' | 'tested';
  /** How many concretizations Maude replayed, the real run among them. */
  readonly tried: number;
  /** Why no proof was found. */
  readonly reason?: string;
}

/** A proof says nothing of the witness, and assumes confluent equations, so a few replays go with it. */
const TRIALS_WITH_PROOF = 12;

/** Tries to prove a slice, and otherwise tests it. Throws a `self-check` error if Maude refutes it. */
export async function verifySlice(spec: Specification, slice: Slice): Promise<Verification> {
  const sequent = sequentTerms(slice);
  const { proved, reason } = await proveSequent(spec, sequent);
  const tried = await testSequent(spec, sequent, {
    counted: counterSteps(slice),
    trials: proved ? TRIALS_WITH_PROOF : undefined,
  });
  return proved ? { method: 'proved', tried } : { method: 'tested', tried, reason };
}

export function counterSteps({ derivation: { graph, steps }, kept }: Slice): [Term, Term][] {
  return kept.flatMap((state): [Term, Term][] => {
    const { kind, statement, redex, contractum } = steps[state - 1];
    return kind === 'rule' && !statement
      ? [[graph.termOf(redex), graph.termOf(contractum as Node)]]
      : [];
  });
}
