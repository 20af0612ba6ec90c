/**
 * Is there a shorter counterexample? Maude's model checker goes depth first, and reports the first
 * that it meets. `[] ~ (crit(a) /\ crit(b))` fails in some state, so a search finds the nearest.
 * `<> done` fails only on an infinite run, so a short lasso is looked for near the first.
 */
import { readFormula, type Formula } from '../../../ltl/formula.js';
import type { Signature } from '../../../term/signature.js';
import type { TermStore } from '../../../term/store.js';
import type { Operator, Term, Tree } from '../../../term/types.js';
import type { Path } from '../../../trace/path.js';
import type { Specification } from '../../session/specification.js';
import { driverOf } from '../choose.js';
import { ANY_STATE } from '../exchange.js';
import { modelCheckerOf } from '../model-checker.js';
import { mayBeFinite, shortestFinite } from './finite.js';
import { shortenLasso } from './lasso.js';
import { StateGraph } from './state-graph.js';

/** The share of the remaining time that may go into looking for a shorter run. */
const TIME_SHARE = 0.5;

/** `anyCounterexample` is the model checker's, and throws if the formula holds. */
export async function shortestCounterexample(
  spec: Specification,
  start: Tree,
  formula: Term,
  anyCounterexample: () => Promise<Path>,
): Promise<Path> {
  const checker = await modelCheckerOf(spec);
  const { store } = spec.theory;
  const [reduced] = await driverOf(spec).reduce([store.make(checker.not, [formula])]);
  const negation = readFormula(reduced, checker);
  const state = store.constant(store.signature.variable(ANY_STATE, start.op.kind));
  const bad = badStateTest(store, checker.satisfies, negation, state);
  if (bad) {
    // Unlike the model checker, this ends on infinitely many states too, if one of them is bad.
    const condition = [{ kind: 'equality', left: bad, right: truth(store, true) }] as const;
    const search = { start, pattern: state, condition, depth: undefined, solution: 1 };
    const { path } = await driverOf(spec).search({ ...search, arrow: '*' });
    return path ?? anyCounterexample();
  }
  return shortened(spec, checker.satisfies, negation, await anyCounterexample());
}

async function shortened(
  spec: Specification,
  satisfies: Operator,
  negation: Formula,
  path: Path,
): Promise<Path> {
  const deadline = performance.now() + TIME_SHARE * spec.session.maude.millisecondsLeft;
  const hasTime = (): boolean => performance.now() < deadline;
  const graph = new StateGraph(driverOf(spec), satisfies, negation.propositions, hasTime);
  const { ending } = path;
  const first =
    ending?.kind === 'loop'
      ? { states: path.states.slice(0, -1), loop: ending.to }
      : { states: path.states, loop: path.states.length - 1 };
  const { states, loop } = await shortenLasso(graph, negation, first, hasTime);
  // A finite failure that the lasso itself shows may lie in its second round.
  const limit = 2 * path.states.length;
  const finite = mayBeFinite(negation)
    ? await shortestFinite(graph, negation, states[0], limit)
    : 'none';
  if (typeof finite !== 'string') return unlabelled(finite);
  const notes = hasTime()
    ? []
    : ['there may be a shorter counterexample: raise --timeout to look further'];
  if (states.length === first.states.length) return { ...path, notes };
  return graph.successors(states[loop])?.length === 0
    ? { ...unlabelled(states.slice(0, loop + 1)), ending: { kind: 'deadlock' }, notes }
    : { ...unlabelled([...states, states[loop]]), ending: { kind: 'loop', to: loop }, notes };
}

const unlabelled = (states: readonly Term[]): Path => ({
  states,
  labels: states.slice(1).map(() => undefined),
});

const truth = (store: TermStore, value: boolean): Term =>
  store.constant(store.signature.hooked(value ? 'SystemTrue' : 'SystemFalse')[0]);

/** A built-in polymorph at the Booleans, if the module has it. */
function onBooleans(signature: Signature, hook: string, name: string): Operator | undefined {
  const declaration = signature.polymorphsNamed(name).find((found) => found.hook === hook);
  return declaration && signature.instance(declaration, signature.hooked('SystemTrue')[0].kind);
}

/** If the negation only says that some state is bad: a term that is true of the bad states. */
function badStateTest(
  store: TermStore,
  satisfies: Operator,
  { subformulas, propositions }: Formula,
  state: Term,
): Term | undefined {
  const branch = onBooleans(store.signature, 'BranchSymbol', 'if_then_else_fi');
  const equal = onBooleans(store.signature, 'EqualitySymbol', '_==_');
  if (!branch || !equal || branch.kind !== satisfies.kind) return undefined;
  const [yes, no] = [truth(store, true), truth(store, false)];
  const choose = (...args: (Term | undefined)[]): Term | undefined =>
    args.every((arg) => arg !== undefined) ? store.make(branch, args) : undefined;
  // For each subformula that is about this state alone, or says that some state is bad, its test.
  const [now, sometime]: (Term | undefined)[][] = [[], []];
  subformulas.forEach((sub, i) => {
    if (sub.kind === 'true' || sub.kind === 'false') now[i] = sub.kind === 'true' ? yes : no;
    else if (sub.kind === 'literal') {
      // To the model checker, a proposition is false unless it reduces to true.
      const value = store.make(satisfies, [state, propositions[sub.proposition]]);
      const holds = store.make(equal, [value, yes]);
      now[i] = sub.holds ? holds : choose(holds, no, yes);
    } else if (sub.kind === 'and') now[i] = choose(now[sub.left], now[sub.right], no);
    else if (sub.kind === 'or') {
      now[i] = choose(now[sub.left], yes, now[sub.right]);
      sometime[i] = choose(sometime[sub.left], yes, sometime[sub.right]);
    } else if (sub.kind === 'until' && now[sub.left] === yes)
      sometime[i] = now[sub.right] ?? sometime[sub.right];
  });
  return sometime[subformulas.length - 1];
}
