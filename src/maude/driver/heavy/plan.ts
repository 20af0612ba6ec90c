import { subterms } from '../../../term/store.js';
import { termsOf, type Statement, type Theory } from '../../../term/theory.js';
import { collapses, type Operator, type Sort, type Term } from '../../../term/types.js';
import { isComputed } from '../../../trace/replay/closed-calls.js';

/** An operator with equations that could be left to Maude. */
interface Definition {
  readonly op: Operator;
  /** How often its equations matched in the run. */
  readonly cost: number;
  /** The operators in its right-hand sides and conditions. */
  readonly calls: readonly Operator[];
  /** Those in its conditions. */
  readonly tests: readonly Operator[];
}

const operatorsIn = (terms: readonly Term[]): Operator[] => [
  ...new Set(subterms(...terms).map(({ op }) => op)),
];

/**
 * Chooses the functions that stay closed. In a run of rules that is all of them but the abbreviations
 * and those that take or make states, such as a scheduler: closing one of these would make all of a
 * state depend on all of the one before. In a reduction it is the costly ones.
 */
export function closedFunctions(
  theory: Theory,
  matches: ReadonlyMap<Statement, number>,
  budget: number,
  /** The kind of the states, for a run of rules. */
  stateKind: Sort | undefined,
): Set<Operator> {
  const definitions = definitionsOf(theory, matches);
  const stateKinds = stateKindsOf(theory, stateKind);
  const closed = new Set(definitions.keys());
  let left = budget;
  for (const definition of [...definitions.values()].sort((a, b) => a.cost - b.cost)) {
    const { op, cost, tests } = definition;
    const aboutStates = [op.kind, ...op.domain].some((kind) => stateKinds.has(kind));
    const wanted = !stateKind || aboutStates || op.domain.length === 0;
    // The solver recurses where a condition does.
    if (!wanted || cost > left || reaches(definitions, tests, op)) continue;
    closed.delete(op);
    left -= cost;
  }
  // A selector or an abbreviation costs one step, however often closed calls use it.
  const isCheap = ({ op, calls }: Definition): boolean =>
    calls.every((other) => !closed.has(other) && !isComputed(other)) &&
    !reaches(definitions, calls, op);
  for (let before = 0; budget >= 1 && before !== closed.size;) {
    before = closed.size;
    for (const op of closed) if (isCheap(definitions.get(op) as Definition)) closed.delete(op);
  }
  return closed;
}

/** Lists are always open, since the replay regroups them as it goes. So are numbers. */
function definitionsOf(
  theory: Theory,
  matches: ReadonlyMap<Statement, number>,
): Map<Operator, Definition> {
  const equations = new Map<Operator, Statement[]>();
  for (const statement of theory.statements) {
    const { op } = statement.left;
    if (statement.kind !== 'equation' || !statement.executable || op.role !== 'symbol') continue;
    if (op.assoc || collapses(op) || op.hook) continue;
    equations.set(op, equations.get(op) ?? []);
    equations.get(op)?.push(statement);
  }
  return new Map(
    Array.from(equations, ([op, own]) => {
      const conditions = own.flatMap(({ condition }) => condition.flatMap(termsOf));
      const cost = own.reduce((sum, equation) => sum + (matches.get(equation) ?? 0), 0);
      const calls = operatorsIn([...own.map(({ right }) => right), ...conditions]);
      return [op, { op, cost, calls, tests: operatorsIn(conditions) }];
    }),
  );
}

/** The kinds that rules rewrite, but for numbers, strings and the like. */
function stateKindsOf({ statements, signature }: Theory, stateKind: Sort | undefined): Set<Sort> {
  if (!stateKind) return new Set();
  const rules = statements.filter(({ kind, executable }) => kind === 'rule' && executable);
  const kinds = new Set([stateKind, ...rules.map(({ left }) => left.op.kind)]);
  for (const { hook, domain, kind } of signature.operators)
    if (hook === 'SuccSymbol' || (hook && domain.length === 0)) kinds.delete(kind);
  return kinds;
}

function reaches(
  definitions: ReadonlyMap<Operator, Definition>,
  from: readonly Operator[],
  target: Operator,
): boolean {
  const reached = new Set(from);
  for (const op of reached) {
    if (op === target) return true;
    for (const next of definitions.get(op)?.calls ?? []) reached.add(next);
  }
  return false;
}
