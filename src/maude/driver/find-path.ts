import { SliceError } from '../../errors.js';
import { lassoPath, type Transition } from '../../ltl/lasso.js';
import { conditionText } from '../../source/user-text.js';
import { print } from '../../term/print.js';
import { elementsOf } from '../../term/store.js';
import type { Fragment } from '../../term/theory.js';
import type { Operator, Sort, Substitution, Term } from '../../term/types.js';
import type { Path } from '../../trace/path.js';
import type { Arrow } from '../../trace/query.js';
import type { Written } from '../output/read-term.js';
import { readCondition } from '../output/read-theory.js';
import { ruleLabel } from '../output/rule-label.js';
import { throwOnWarning } from '../output/warnings.js';
import type { Specification } from '../session/specification.js';
import { hasWarning, parseAtKind, prefix, resultsOf, unexpected } from './evaluate.js';
import { modelCheckerOf, parseFormula, requireState } from './model-checker.js';
import { parseCondition } from './parse-pattern.js';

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
  const { kind } = start.op;
  const pattern = await parseAtKind(spec, query.pattern, kind, 'the pattern');
  // Maude's syntax has no depth 0, so we search one step further and discard what lies there.
  const bounds = depth === undefined ? `[${solution}]` : `[${solution}, ${Math.max(depth, 1)}]`;
  const guard = suchThat === undefined ? '' : SUCH_THAT + conditionText(suchThat, 'the condition');
  const answer = await spec.session.maude.ask(
    [
      'set show command on .',
      `search ${bounds} ${prefix(start)} =>${arrow} ${prefix(pattern)}${guard} .`,
      'set show command off .',
    ].join('\n'),
  );
  if (suchThat !== undefined && hasWarning(answer)) {
    // On its own, a condition that does not parse gets a message without the rest of the command.
    await parseCondition(spec, suchThat);
    if (!/^search /m.test(answer)) throwOnWarning(answer, 'the condition', suchThat);
  }
  const lines = answer.split('\n');
  const echo = lines.find((line) => line.startsWith('search '));
  if (!echo) throw unexpected('search', answer);

  const stepped = arrow === '+' || arrow === '1';
  const found = lines
    .flatMap((line, at) => {
      const state = /^Solution \d+ \(state (\d+)\)/.exec(line)?.[1];
      return state ? [{ at, state: Number(state) }] : [];
    })
    .filter(({ state }) => depth !== 0 || (state === 0 && !stepped));
  if (found.length < solution) throw noSolution(found.length, answer, depth);
  const { at, state } = found[solution - 1];
  return {
    path: await (state === 0 && stepped ? cycle(spec, kind) : pathTo(spec, state, kind)),
    pattern: pattern.term,
    condition: suchThat === undefined ? [] : echoedCondition(spec, echo),
    substitution: readBindings(spec, lines.slice(at + 1)),
  };
}

function requireCount(what: string, value: number, least: number): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  throw new SliceError('bad-input', `${what} must be a whole number, ${least} or more`);
}

function noSolution(count: number, answer: string, depth: number | undefined): SliceError {
  const states = depth === 0 ? '1' : [...answer.matchAll(/^states: (\d+)/gm)].at(-1)?.[1];
  const some = count === 0 ? 'no solution' : `only ${count} solution${count > 1 ? 's' : ''}`;
  const among = states ? ` among ${states} state${states === '1' ? '' : 's'}` : '';
  const within = depth === undefined ? '' : `, to depth ${depth}`;
  return new SliceError('nothing-to-slice', `the search has ${some}${among}${within}`);
}

/** The condition in Maude's echo of a search. The words before it may also stand in a string. */
function echoedCondition({ terms }: Specification, echo: string): Fragment[] {
  const blanked = echo.replace(/"(?:\\.|[^"\\])*"/g, (text) => '"'.repeat(text.length));
  return readCondition(echo, blanked.indexOf(SUCH_THAT) + SUCH_THAT.length, terms);
}

/** The `X:Sort --> term` lines up to the first blank one. */
function readBindings({ terms }: Specification, lines: readonly string[]): Substitution {
  const substitution = new Map<Operator, Term>();
  for (const line of lines) {
    if (line === '') break;
    const arrow = line.indexOf(' --> ');
    if (arrow < 0) continue;
    const { op } = terms.read(line.slice(0, arrow));
    substitution.set(op, terms.read(line.slice(arrow + ' --> '.length), op.kind));
  }
  return substitution;
}

async function pathTo({ session, terms }: Specification, state: number, kind: Sort): Promise<Path> {
  const answer = await session.maude.ask(`show path ${state} .`);
  const states: Term[] = [];
  const labels: (string | undefined)[] = [];
  for (const line of answer.split('\n')) {
    if (line.startsWith('state '))
      states.push(terms.read(line.slice(line.indexOf(': ') + 2), kind));
    else if (line.startsWith('===[ ')) labels.push(ruleLabel(line.slice(5, -' ]===>'.length)));
  }
  if (states.length !== labels.length + 1) throw unexpected('show path', answer);
  return { states, labels };
}

/** The path to a solution that is the first state over again, which `show path` leaves empty. */
async function cycle(spec: Specification, kind: Sort): Promise<Path> {
  const graph = await spec.session.maude.ask('show search graph .');
  const arc = /^arc \d+ ===> state 0 \((.*)\)$/m.exec(graph);
  if (!arc) throw unexpected('show search graph', graph);
  const source = graph.slice(graph.lastIndexOf('\nstate ', arc.index) + 1);
  const { states, labels } = await pathTo(spec, Number(/state (\d+)/.exec(source)?.[1]), kind);
  // One arc lists every rule that leads there.
  const [rule] = arc[1].split(/(?<= \.)\) \((?=c?rl )/);
  return { states: [...states, states[0]], labels: [...labels, ruleLabel(rule)] };
}

/** Has Maude model check, untraced, and gives its counterexample and the formula as written. */
export async function counterexamplePath(
  spec: Specification,
  start: Written,
  formulaText: string,
): Promise<{ path: Path; formula: Term }> {
  const checker = await modelCheckerOf(spec);
  const { modelCheck } = checker;
  requireState(checker, start.term);
  const formula = await parseFormula(spec, formulaText);
  const call = prefix({ op: modelCheck, args: [start, formula], count: 1n });
  const answer = await spec.session.maude.ask(`reduce ${call} .`);
  const [text] = resultsOf(answer);
  if (text === undefined) throw unexpected('modelCheck', answer);
  const result = spec.terms.read(text, modelCheck.kind);
  if (result.op.hook === 'SystemTrue') {
    throw new SliceError('nothing-to-slice', `the property holds: ${print(formula)}`);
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
  return { path: lassoPath(before, loop), formula };
}
