import { SliceError } from '../errors.js';
import { factsRefute } from '../ltl/violation.js';
import { modelCheckerOf } from '../maude/driver/model-checker.js';
import { negationOf } from '../maude/driver/propositions/propositions.js';
import type { Specification } from '../maude/session/specification.js';
import type { Slice } from '../slice/slice.js';
import type { Failure } from './sequent.js';

/** What the slice claims of a formula, if it is the slice of why that fails. */
export async function failureOf(spec: Specification, slice: Slice): Promise<Failure | undefined> {
  const { goal } = slice.derivation.recording;
  if (goal?.kind !== 'check' || !slice.criteria.some(({ kind }) => kind === 'goal'))
    return undefined;
  const { formula, violation } = goal;
  const { kept, last } = slice;
  // The sliced run passes over the dropped steps, so several states of the real run are one of its.
  const sliced = new Int32Array(last + 1);
  for (const state of kept) sliced[state] = 1;
  for (let state = 1; state <= last; state++) sliced[state] += sliced[state - 1];
  const distinct = new Map(
    violation.facts.map(({ state, proposition, holds }) => [
      `${sliced[state]} ${proposition.id} ${holds}`,
      { state: sliced[state], proposition, holds },
    ]),
  );
  const facts = [...distinct.values()];
  const ending = violation.forever;
  const forever = ending?.kind === 'loop' ? { ...ending, to: sliced[ending.to] } : ending;
  const follows = factsRefute(await negationOf(spec, formula), facts, kept.length, forever);
  return { formula, checker: await modelCheckerOf(spec), facts, forever, follows };
}

/** For a slice that Maude could not refute by a term, though its own facts do not bear it out. */
export const unfounded = (): SliceError =>
  new SliceError('self-check', 'the steps that the slice keeps do not make the formula fail', {
    hint: 'this is a bug in maude-slice; please report it',
  });
