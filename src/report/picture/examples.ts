import { subterms } from '../../term/store.js';
import type { Statement } from '../../term/theory.js';
import { isVariable, type Operator, type Term } from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import type { Step } from '../../trace/node.js';
import { branchesOf } from './calls.js';
import type { RealValues } from './real-values.js';

/** How many of a statement's last uses are sorted into cases, and how many of each case are weighed. */
const [MOST_SORTED, MOST_WEIGHED] = [2_000, 24];
const FEW_RULES = 4;

/**
 * The last kept step of each rule, by the state that it leads to: those that made the observed data
 * before those that only led there, and otherwise the latest first. Of a few rules also an earlier
 * step, if its values tell more.
 */
export function lastUses(values: RealValues): number[] {
  const { derivation, kept } = values;
  if (derivation.equational) return [];
  const byRule = (states: readonly number[]): Map<Statement, number[]> => {
    const groups = new Map<Statement, number[]>();
    for (const state of states) {
      const { statement } = derivation.steps[state - 1];
      if (statement && !groups.get(statement)?.push(state)) groups.set(statement, [state]);
    }
    return groups;
  };
  const makers = new Set(values.makers);
  const uses = new Map([...byRule(kept), ...byRule([...makers])]);
  const repeatsIn = (state: number): number => repeatsOf(values, derivation.steps[state - 1]);
  const chosen = [...uses.values()].flatMap((states) => {
    const last = states[states.length - 1];
    if (uses.size > FEW_RULES) return last;
    const clearer = states
      .slice(0, MOST_WEIGHED)
      .find((state) => repeatsIn(state) < repeatsIn(last));
    return clearer === undefined ? last : [last, clearer];
  });
  return chosen.sort((a, b) => Number(makers.has(b)) - Number(makers.has(a)) || b - a);
}

/**
 * One use of each of the user's equations in the slice, and of each rule inside a condition. The
 * fault of a wrong result is in one of them, however long the run. Each branch of an `if` has its
 * own, and so has a comparison of two equal values. Those that compute something come first.
 */
export function examplesOf(values: RealValues): Step[] {
  const { derivation, marks, first, last, originsOnly } = values;
  const { graph, equational } = derivation;
  const cases = new Map<string, Step[]>();
  const counts = new Map<Statement, number>();
  const start = equational ? 0 : derivation.timeOf(first);
  // The claim may quote a guard in place of keeping its steps, but a fault in them still let it pass.
  let [conditionSince, testing] = [Infinity, false];
  for (let tick = derivation.timeOf(last) - 1; tick >= start; tick--) {
    const step = graph.steps[tick];
    const { kind, purpose, statement } = step;
    const kept = marks.keeps(step);
    testing = kept && step.redex.op.hook === 'BranchSymbol' ? true : testing && purpose !== 'state';
    if (kept) conditionSince = Math.min(conditionSince, step.since);
    const inner = kind === 'equation' || (kind === 'rule' && purpose !== 'state');
    if (
      !inner ||
      !statement?.source ||
      !(kept || (!originsOnly && (testing || tick >= conditionSince)))
    )
      continue;
    const count = counts.get(statement) ?? 0;
    if (count >= MOST_SORTED) continue;
    counts.set(statement, count + 1);
    const key = `${statement.source.tag} ${branchesOf(step).join()} ${isOnTheEdge(values, step)}`;
    const uses = cases.get(key) ?? [];
    if (uses.length < MOST_WEIGHED) uses.push(step);
    cases.set(key, uses);
  }
  const examples = Array.from(cases.values(), (uses) => clearest(values, uses));
  return [...examples.filter((step) => !isPlain(step)), ...examples.filter(isPlain)];
}

/** The use with the fewest values that would hide a fault, and of those the smallest. */
function clearest(values: RealValues, uses: readonly Step[]): Step {
  const weighed = uses.map((step) => ({
    step,
    repeats: repeatsOf(values, step),
    size: step.bindings.reduce((sum, edge) => sum + (edge ? values.sizeOf(edge) : 0), 0),
  }));
  return weighed.sort((a, b) => a.repeats - b.repeats || a.size - b.size)[0].step;
}

/** Two values that are the same hide a mix-up, and 0 or an empty list hides that it was forgotten. */
function repeatsOf({ derivation: { graph } }: RealValues, { bindings }: Step): number {
  const { operators } = graph.theory.signature;
  const terms = bindings.flatMap((edge) => (edge ? graph.termOf(edge) : []));
  const isEmpty = (term: Term): boolean =>
    term.args.length === 0 && (term.op.zero || operators.some(({ identity }) => identity === term));
  return terms.length - new Set(terms.filter((term) => !isEmpty(term))).size;
}

const isComparison = ({ hook, name }: Operator): boolean =>
  hook !== undefined && /^_[<>]=?_$/.test(name);

/** True if the step compared two equal values, in a guard or in its right-hand side: there `<` and `<=` differ. */
function isOnTheEdge({ derivation: { graph } }: RealValues, step: Step): boolean {
  const statement = step.statement as Statement;
  const variables = variablesIn(statement);
  const valueOf = (term: Term): Term => {
    const edge = step.bindings[variables.indexOf(term.op)];
    return edge ? graph.termOf(edge) : term;
  };
  return (
    step.premises.some(
      ({ terms: [{ op, args }] }) =>
        isComparison(op) && graph.termOf(args[0]) === graph.termOf(args[1]),
    ) ||
    subterms(statement.right).some(
      ({ op, args }) => isComparison(op) && valueOf(args[0]) === valueOf(args[1]),
    )
  );
}

/** True for a constant's definition or a base case. */
const isPlain = ({ statement }: Step): boolean =>
  statement?.condition.length === 0 && (statement.right.ground || isVariable(statement.right));
