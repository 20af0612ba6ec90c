import { SliceError } from '../errors.js';
import { STACK_OVERFLOW } from '../maude/process/health.js';
import type { Specification } from '../maude/session/specification.js';
import { followSteps, shown } from './prover/follow.js';
import { Prover } from './prover/prover.js';
import type { Failure, Implication, Sequent } from './sequent.js';

export interface Verdict {
  readonly proved: boolean;
  /** Why no proof was found. The claim may still be true. */
  readonly reason?: string;
}

export const DEFAULT_DEPTH = 20;
/** A slice that is not proved in this share of the time limit is better tested. */
const SLICE_SHARE = 0.25;

const PROVED: Verdict = { proved: true };
const unproved = (reason: string): Verdict => ({ proved: false, reason });

/** Definition 4.1, implication introduction, with a search of at most `depth` rule steps. */
export function proveImplication(
  spec: Specification,
  { from, to, condition }: Implication,
  depth = DEFAULT_DEPTH,
): Promise<Verdict> {
  const { seconds } = spec.session.limits;
  return withinBudget(spec, seconds, () =>
    Prover.assuming(spec, { terms: [from, to], condition, seconds }, async (prover) => {
      const [start, goal] = await prover.reduce([from, to]);
      if (start === goal) return PROVED;
      const path = depth > 0 ? await prover.search(start, goal, depth) : undefined;
      if (!path) {
        return unproved(
          `no path of at most ${depth} rule step${depth === 1 ? '' : 's'} leads from ${shown(start)} to ${shown(goal)}`,
        );
      }
      for (const { state, rule } of path) {
        const part = rule && (await prover.unsettledAround(rule, state));
        if (part)
          return unproved(`an instance of ${shown(part)} may reduce before it is rewritten`);
      }
      return PROVED;
    }),
  );
}

/** Proves a slice by its kept steps, so that nothing is searched for. */
export async function proveSequent(
  spec: Specification,
  sequent: Sequent,
  seconds = SLICE_SHARE * spec.session.limits.seconds,
): Promise<Verdict> {
  const { from, via, to, condition, equational, failure } = sequent;
  const asked = [...new Set(failure?.facts.map(({ proposition }) => proposition))].map((p) =>
    spec.theory.store.make((failure as Failure).checker.satisfies, [from, p]),
  );
  const terms = [from, ...via, to, ...asked];
  const assumptions = {
    terms,
    condition,
    patterns: equational ? [to] : terms,
    canonical: equational ? undefined : from,
    final: failure?.forever?.kind === 'deadlock',
    seconds,
  };
  try {
    return await withinBudget(spec, seconds, () =>
      Prover.assuming(spec, assumptions, async (prover) => {
        const reason = await followSteps(prover, sequent);
        return reason === undefined ? PROVED : unproved(reason);
      }),
    );
  } catch (error) {
    // The caller falls back on testing, which a fault of the prover must not prevent.
    if (error instanceof SliceError && spec.session.maude.alive) return unproved(error.message);
    throw error;
  }
}

/** A symbolic term may reduce for ever, or ever deeper. That ends only the prover's own Maude. */
async function withinBudget(
  { session }: Specification,
  seconds: number,
  attempt: () => Promise<Verdict>,
): Promise<Verdict> {
  try {
    return await attempt();
  } catch (error) {
    if (!(error instanceof SliceError) || !session.maude.alive) throw error;
    if (error.code !== 'limit' && error.message !== STACK_OVERFLOW) throw error;
    return unproved(`the attempt did not end within ${seconds} s and its memory`);
  }
}
