import type { Specification } from '../../maude/session/specification.js';
import type { Derivation } from '../../trace/derivation.js';
import { checkProofTerm } from './check-proof.js';
import { identityProof, proofTerm } from './proof-term.js';
import { ruleRunOf } from './read-run.js';

/** The run as a term of Proof(R), once Maude has confirmed its sort, source and target. */
export async function checkedProofTerm(
  spec: Specification,
  derivation: Derivation,
): Promise<string> {
  const run = ruleRunOf(derivation);
  const text = derivation.equational
    ? identityProof(spec.theory, derivation.recording.start)
    : proofTerm(spec.theory, run);
  await checkProofTerm(spec, run, text);
  return text;
}
