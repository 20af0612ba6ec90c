import { SliceError } from '../../errors.js';
import { lassoPath, type Transition } from '../../ltl/lasso.js';
import { conditionText } from '../../source/user-text.js';
import { print } from '../../term/print.js';
import { elementsOf } from '../../term/store.js';
import type { Fragment } from '../../term/theory.js';
import type { Substitution, Term } from '../../term/types.js';
import type { Path } from '../../trace/path.js';
import type { Arrow } from '../../trace/query.js';
import type { Written } from '../output/read-term.js';
import { readCondition } from '../output/read-theory.js';
import { throwOnWarning } from '../output/warnings.js';
import type { Specification } from '../session/specification.js';
import { driverOf } from './choose.js';
import { hasWarning, parseAtKind, prefix, unexpected } from './evaluate.js';
import { ANY_STATE } from './exchange.js';
import { modelCheckerOf, parseProperty, requireState } from './model-checker.js';
import { parseCondition } from './parse-pattern.js';
import { propertyHolds } from './propositions/holds.js';
import { shortestCounterexample } from './shortest/shortest.js';

export { checkingModule, parseFormula } from './model-checker.js';

export interface SearchQuery {
  readonly start: Written;
  readonly pattern: string;
  readonly suchThat?: string | undefined;
  readonly arrow?: Arrow | undefined;
  readonly depth?: number | undefined;
  /** Counted from 1, as Maude does. */
  readonly solution?: number | undefined;
}

export interface Solution {
  readonly path: Path;
  readonly pattern: Term;
  readonly condition: Fragment[];
  /** Binds the variables of the pattern, and those that the condition binds. */
  readonly substitution: Substitution;
}

const SUCH_THAT = ' such that ';

/** Has Maude search, untraced, and gives the path to the solution asked for. */
export async function searchPath(spec: Specification, query: SearchQuery): Promise<Solution> {
  const { start, suchThat, arrow = '*', depth, solution = 1 } = query;
  requireCount('the solution number', solution, 1);
  if (depth !== undefined) requireCount('the depth', depth, 0);
  const pattern = await parseAtKind(spec, query.pattern, start.op.kind, 'the pattern');
  const condition = suchThat === undefined ? [] : await conditionOn(spec, pattern, suchThat);
  const driver = driverOf(spec);
  // Maude's syntax has no depth 0, so we search one step further and discard what lies there.
  const search = { start, arrow, pattern, condition, depth: depth === 0 ? 1 : depth };
  const found = await driver.search({ ...search, solution });
  if (found.path && (depth !== 0 || found.path.labels.length === 0))
    return { ...found, pattern: pattern.term, condition };
  if (depth !== 0 && !found.path) throw noSolution(found.solutions, found.states, depth);
  let atStart = 0;
  while ((await driver.search({ ...search, solution: atStart + 1 })).path?.labels.length === 0)
    atStart++;
  throw noSolution(atStart, 1, depth);
}

function requireCount(what: string, value: number, least: number): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  throw new SliceError('bad-input', `${what} must be a whole number, ${least} or more`);
}

function noSolution(count: number, states: number, depth: number | undefined): SliceError {
  const some = count === 0 ? 'no solution' : `only ${count} solution${count > 1 ? 's' : ''}`;
  const among = `among ${states} state${states === 1 ? '' : 's'}`;
  const within = depth === undefined ? '' : `, to depth ${depth}`;
  return new SliceError('nothing-to-slice', `the search has ${some} ${among}${within}`);
}

/**
 * Reads a condition from Maude's echo of a search, which costs far less than a module that holds it.
 * The search starts from a variable that has no sort, so a sort test in front keeps it from running.
 */
async function conditionOn(
  spec: Specification,
  pattern: Written,
  text: string,
): Promise<Fragment[]> {
  const { kind } = pattern.op;
  const goal = `(${prefix(pattern)})`;
  const guard = `${goal} : ${kind.name.slice(1, -1)} /\\ ${conditionText(text, 'the condition')}`;
  const search = `search [1, 1] ${ANY_STATE}:${kind.name} =>* ${goal}${SUCH_THAT}${guard} .`;
  const answer = await spec.session.maude.ask(
    `set show command on .\n${search}\nset show command off .`,
  );
  const echo = /^search .*/m.exec(answer)?.[0];
  if (hasWarning(answer)) {
    // On its own, a condition that does not parse gets a message without the rest of the command.
    await parseCondition(spec, text);
    if (!echo) throwOnWarning(answer, 'the condition', text);
  }
  if (!echo) throw unexpected('search', answer);
  // The words before the condition may also stand in a string.
  const blanked = echo.replace(/"(?:\\.|[^"\\])*"/g, (quoted) => '"'.repeat(quoted.length));
  return readCondition(echo, blanked.indexOf(SUCH_THAT) + SUCH_THAT.length, spec.terms).slice(1);
}

/**
 * Has Maude model check, untraced, and gives its counterexample and the formula that fails on it.
 * The witness of `E f` is a counterexample to `~ f`.
 */
export async function counterexamplePath(
  spec: Specification,
  start: Written,
  formulaText: string,
  shortest = false,
): Promise<{ path: Path; formula: Term }> {
  requireState(await modelCheckerOf(spec), start.term);
  const { formula, witnessed } = await parseProperty(spec, formulaText);
  const any = (): Promise<Path> => anyCounterexample(spec, start, formula, witnessed);
  const path = await (shortest ? shortestCounterexample(spec, start, formula, any) : any());
  if (!witnessed) return { path, formula };
  const note = `${print(witnessed)} holds; its witness is sliced as a run on which ${print(formula)} fails`;
  return { path: { ...path, notes: [note, ...(path.notes ?? [])] }, formula };
}

async function anyCounterexample(
  spec: Specification,
  start: Written,
  formula: Term,
  witnessed: Term | undefined,
): Promise<Path> {
  const checker = await modelCheckerOf(spec);
  const { modelCheck } = checker;
  const [result] = await driverOf(spec).reduce([
    { op: modelCheck, args: [start, formula], count: 1n },
  ]);
  if (result.op.hook === 'SystemTrue' && witnessed)
    throw new SliceError('nothing-to-slice', `no run is a witness of ${print(witnessed)}`);
  if (result.op.hook === 'SystemTrue') {
    throw await propertyHolds(spec, start, formula);
  }
  if (result.op !== checker.counterexample) {
    const stuck = result.op === modelCheck;
    throw new SliceError('bad-input', `${modelCheck.name} gave neither true nor a counterexample`, {
      excerpt: print(stuck ? result.args[1] : result).slice(0, 400),
      hint: stuck
        ? 'Maude could not use the formula, shown above as it reduced: it must come down to ' +
          'the LTL operators, with negation only on propositions'
        : 'an equation of the module rewrites the result, shown above',
    });
  }
  const transition = ({ args: [state, rule] }: Term): Transition => ({
    state,
    label: rule.op.role === 'literal' ? rule.op.name.slice(1) : undefined,
    deadlock: rule.op === checker.deadlock,
  });
  const [before, loop] = result.args.map((list) =>
    elementsOf(checker.transitionList, list).map(transition),
  );
  return lassoPath(before, loop);
}
