import { SliceError } from '../errors.js';
import { excerptOf } from '../maude/diagnostics.js';
import type { Specification } from '../maude/specification.js';
import { print } from '../term/print.js';
import { variablesOf } from '../term/store.js';
import { termsOf, type Fragment, type Statement } from '../term/theory.js';
import type { Term } from '../term/types.js';
import { Prover } from './prover/prover.js';

/** `from => to if condition`, for all values of all its variables. */
export interface Implication {
  readonly from: Term;
  readonly to: Term;
  readonly condition: readonly Fragment[];
}

/** What a slice claims. A variable that first occurs in `via` or `to` stands for some value. */
export interface Sequent extends Implication {
  readonly via: readonly Term[];
  /** True if `from` reaches `to` by equations alone. */
  readonly equational: boolean;
  /** The rule from each state to the next. Where there is none, the two are equal. */
  readonly rules: readonly (Statement | undefined)[];
}

export interface Verdict {
  readonly proved: boolean;
  /** Why no proof was found. The claim may still be true. */
  readonly reason?: string;
}

export const DEFAULT_DEPTH = 20;
/** A slice that is not proved by then is better tested. */
const SLICE_SECONDS = 5;

const PROVED: Verdict = { proved: true };
const unproved = (reason: string): Verdict => ({ proved: false, reason });
const shown = (term: Term): string => excerptOf(print(term));

/** Definition 4.1, implication introduction, with a search of at most `depth` rule steps. */
export function proveImplication(
  spec: Specification,
  { from, to, condition }: Implication,
  depth = DEFAULT_DEPTH,
): Promise<Verdict> {
  const { seconds } = spec.session.limits;
  return withinBudget(seconds, () =>
    Prover.assuming(spec, { terms: [from, to], condition, seconds }, async (prover) => {
      const reduced = await prover.reducer([from, to]);
      const [start, goal] = [from, to].map(reduced);
      const { dialect } = prover;
      const search = `search [1, ${depth}] ${dialect.ground(start)} =>* ${dialect.ground(goal)} .`;
      if (start === goal || (depth > 0 && (await prover.solves(search)))) return PROVED;
      return unproved(
        `no path of at most ${depth} rule step${depth === 1 ? '' : 's'} leads from ${shown(start)} to ${shown(goal)}`,
      );
    }),
  );
}

/**
 * Proves a slice by its kept steps. Each is a sequent of its own, for all values of the variables
 * seen so far, so nothing is searched for and no term grows with the length of the run.
 */
export async function proveSequent(
  spec: Specification,
  sequent: Sequent,
  seconds = SLICE_SECONDS,
): Promise<Verdict> {
  const { from, via, to, condition, equational, rules } = sequent;
  const states = [from, ...via, to];
  const attempt = async (prover: Prover): Promise<Verdict> => {
    const { dialect } = prover;
    const reduced = await prover.reducer(states);
    const fixed = new Set(variablesOf(from, ...condition.flatMap(termsOf)));
    for (let i = 1; i < states.length; i++) {
      const [start, goal] = [states[i - 1], states[i]].map(reduced);
      const rule = equational ? undefined : rules[i - 1];
      const pattern = dialect.text(goal, (v) => (fixed.has(v) ? dialect.constant(v) : v.name));
      const premises =
        rule?.condition.filter(({ kind }) => kind === 'rewrite').map(() => 'all *') ?? [];
      const step = rule
        ? dialect.name('rule', rule.id) + (premises.length ? `{${premises.join(', ')}}` : '')
        : 'idle';
      if (
        !(await prover.solves(
          `srewrite [1] ${dialect.ground(start)} using ${step} ; match ${pattern} .`,
        ))
      ) {
        return unproved(
          rule
            ? `kept step ${i}${rule.label ? ` (${rule.label})` : ''} was not derived for every instance of ${shown(start)}`
            : `${shown(start)} was not shown to match ${shown(goal)}`,
        );
      }
      // A variable that reduction dropped from the goal may have any value, so it is fixed too.
      for (const variable of variablesOf(states[i])) fixed.add(variable);
    }
    return PROVED;
  };
  try {
    return await withinBudget(seconds, () =>
      Prover.assuming(spec, { terms: states, condition, seconds }, attempt),
    );
  } catch (error) {
    // The caller falls back on testing, which a fault of the prover must not prevent.
    if (error instanceof SliceError && error.code === 'self-check') return unproved(error.message);
    throw error;
  }
}

async function withinBudget(seconds: number, attempt: () => Promise<Verdict>): Promise<Verdict> {
  try {
    return await attempt();
  } catch (error) {
    if (!(error instanceof SliceError) || error.code !== 'limit') throw error;
    return unproved(`the attempt did not end within ${seconds} s and its memory`);
  }
}
