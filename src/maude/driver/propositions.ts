import { readFormula } from '../../ltl/formula.js';
import { findViolation } from '../../ltl/violation.js';
import type { Operator, Term } from '../../term/types.js';
import type { Violation } from '../../trace/goal.js';
import type { Path } from '../../trace/path.js';
import type { Specification } from '../session/specification.js';
import { prefix, reduceAll, resultsOf, unexpected } from './evaluate.js';
import { modelCheckerOf, requireState } from './model-checker.js';

/** The `_|=_` that the module's model checker asks, under whatever name it has. */
export async function satisfactionOperator(spec: Specification): Promise<Operator> {
  return (await modelCheckerOf(spec)).satisfies;
}

/** Says which propositions, in which states, make the formula fail on the path. */
export async function explainViolation(
  spec: Specification,
  path: Path,
  formula: Term,
): Promise<Violation> {
  const checker = await modelCheckerOf(spec);
  requireState(checker, path.states[0]);
  // The model checker, too, works on the reduced negation, in which no derived operator is left.
  const [reduced] = await reduceAll(spec, [spec.theory.store.make(checker.not, [formula])]);
  const negation = readFormula(reduced, checker);
  const holding = await evaluate(spec, checker.satisfies, path.states, negation.propositions);
  return findViolation(
    path,
    negation,
    (state, p) => holding.get(path.states[state])?.has(p) === true,
  );
}

/** The propositions that hold in each state: those for which `state |= p` reduces to true. */
async function evaluate(
  { session, theory }: Specification,
  satisfies: Operator,
  states: readonly Term[],
  propositions: readonly Term[],
): Promise<Map<Term, Set<Term>>> {
  const distinct = [...new Set(states)];
  const asked = propositions.map(prefix);
  const commands = distinct
    .map(prefix)
    .flatMap((state) => asked.map((p) => `reduce ${satisfies.name}(${state}, ${p}) .`));
  const answer = await session.maude.ask(commands.join('\n'));
  const results = resultsOf(answer);
  if (results.length !== commands.length) throw unexpected(satisfies.name, answer);
  const [truth] = theory.signature.hooked('SystemTrue');
  const isTrue = (text: string): boolean =>
    text === truth.name || text.startsWith(`(${truth.name}).`);
  return new Map(
    distinct.map((state, i) => [
      state,
      new Set(propositions.filter((_, j) => isTrue(results[i * asked.length + j]))),
    ]),
  );
}
