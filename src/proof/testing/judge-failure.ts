import { prefix, resultsOf } from '../../maude/driver/evaluate.js';
import type { Session } from '../../maude/session/session.js';
import type { Theory } from '../../term/theory.js';
import type { Term } from '../../term/types.js';
import type { Failure } from '../sequent.js';

/** Whether Maude's model checker finds a counterexample from the term. It may never say. */
export async function modelCheckerRefutes(
  { maude }: Session,
  { checker, formula }: Failure,
  start: Term,
): Promise<boolean> {
  const call = prefix({ op: checker.modelCheck, args: [start, formula], count: 1n });
  const [result] = resultsOf(await maude.ask(`reduce ${call} .`));
  return !/^\(?true\b/.test(result) || result.includes(`${checker.counterexample.name}(`);
}

/**
 * A strategy that succeeds just if a run through these states has the facts, and closes its loop or
 * ends in a deadlock. It stands in for the model checker where there are too many states for that.
 */
export function failingRun(
  { store, signature }: Theory,
  { checker, facts, forever }: Failure,
  states: readonly Term[],
): string {
  const [state, again] = ['STATE', 'LOOP'].map(
    (word) => `MAUDE-SLICE-${word}:${checker.satisfies.domain[0].name}`,
  );
  const truth = prefix(store.constant(signature.hooked('SystemTrue')[0]));
  const tests = [[] as string[], ...states.map((pattern) => ['all', `match ${prefix(pattern)}`])];
  for (const { state: at, proposition, holds } of facts) {
    const test = `match ${state} s.t. ${checker.satisfies.name}(${state}, ${prefix(proposition)}) = ${truth}`;
    tests[at].push(holds ? test : `not(${test})`);
  }
  if (forever?.kind !== 'loop') return sequence([...tests.flat(), forever ? 'not(all)' : 'idle']);
  const loop = sequence([...tests.slice(forever.to + 1).flat(), `match ${again}`]);
  const before = tests.slice(0, forever.to + 1).flat();
  return sequence([...before, `matchrew ${again} by ${again} using (${loop})`]);
}

/** Nested evenly, since Maude parses a long flat sequence slowly. */
function sequence(strategies: readonly string[]): string {
  let level = strategies;
  while (level.length > 1) {
    level = level.flatMap((first, i, all) =>
      i % 2 === 1 ? [] : i + 1 < all.length ? `(${first}) ; (${all[i + 1]})` : first,
    );
  }
  return level[0];
}
