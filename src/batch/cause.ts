// A name for why a run went wrong, which the runs of one bug share: what failed, and the causal order
// of the rules that led there. `check check pay pay` on ann's account and on bob's have one cause,
// whatever the amounts and whatever else went on; `check pay check pay` has another, and so has a
// `pay` whose fee came from another equation.
import { causalOrder } from '../slice/causality.js';
import { written } from '../slice/program/program.js';
import type { Criterion, Slice } from '../slice/slice.js';
import { printStatement } from '../term/print-statement.js';
import { foldTerm, subterms } from '../term/store.js';
import { termsOf, type Statement, type Theory } from '../term/theory.js';
import type { Operator, Term } from '../term/types.js';
import type { Goal } from '../trace/goal.js';
import type { Step } from '../trace/node.js';
import { digest } from './sources.js';

/** The order takes a bit for each pair of steps, so a longer slice is taken as one chain. */
const MOST_ORDERED = 5_000;
/** The longest round of a loop that is recognised. */
const LONGEST_ROUND = 32;
const VALUE = '•';

export function causeOf(theory: Theory, module: string, slice: Slice): string {
  const form = formsIn(theory);
  const failed = slice.criteria.map((criterion) => observed(criterion, slice, form));
  const course = slice.derivation.equational
    ? equationsOf(slice)
    : [withoutLoops(levelsOf(slice)), casesOf(theory, slice)];
  return digest(JSON.stringify([module, setOf(failed), course])).slice(0, 16);
}

const setOf = (items: readonly string[]): string[] => [...new Set(items)].sort();

/**
 * Terms without their names and values. A name is a constant that no rule mentions and no equation
 * tests for, so that the module cannot tell it from another: `crit(ann)` and `crit(bob)` are alike.
 */
function formsIn({ statements }: Theory): (term: Term) => string {
  let meaningful: Set<Operator> | undefined;
  const tested = ({ kind, left, right, condition }: Statement): Term[] => [
    left,
    ...(kind === 'rule' ? [right] : []),
    ...condition.flatMap(termsOf),
  ];
  const isName = (op: Operator): boolean => {
    meaningful ??= new Set(statements.flatMap(tested).flatMap((t) => subterms(t).map((s) => s.op)));
    return !meaningful.has(op);
  };
  return (root) =>
    foldTerm<string>(root, new Map(), (term, args) => {
      const { op } = term;
      if (op.role !== 'symbol' || op.zero || /^(Succ|Minus|Division)Symbol$/.test(op.hook ?? ''))
        return VALUE;
      if (args.length === 0) return term !== root && isName(op) ? VALUE : op.name;
      return digest(`${op.name}(${op.comm ? setOf(args) : args})`);
    });
}

function observed(criterion: Criterion, slice: Slice, form: (term: Term) => string): string {
  if (criterion.kind === 'pattern') return form(criterion.readings[0]);
  if (criterion.kind === 'position') return JSON.stringify(criterion.position);
  const { goal, course } = slice.full.recording;
  const ending = course.kind === 'path' ? course.path.ending?.kind : undefined;
  return JSON.stringify(goal && failureIn(goal, ending, form));
}

function failureIn(goal: Goal, ending: string | undefined, form: (term: Term) => string): unknown {
  if (goal.kind === 'search')
    return [form(goal.pattern), setOf(goal.condition.flatMap(termsOf).map(form)), goal.final];
  const { facts, forever } = goal.violation;
  const values = facts.map(({ proposition, holds }) => `${form(proposition)} ${holds}`);
  return [setOf(values), forever && ending];
}

function statementsKept({ derivation, marks }: Slice, since: number): Set<Statement | undefined> {
  const found = new Set<Statement | undefined>();
  for (const step of derivation.graph.steps)
    if (step.tick >= since && marks.keeps(step)) found.add(step.statement);
  return found;
}

/** A reduction has no rules. Its cause is the function that was called, and the equations it needed. */
function equationsOf(slice: Slice): string[] {
  const { graph } = slice.derivation;
  const called = graph.termOf(slice.derivation.rootOf(0)).op.name;
  return [called, ...setOf(written(statementsKept(slice, 0)).map((kept) => printStatement(kept)))];
}

/**
 * A bug may lie in one case of a function, behind the same rules as a bug in another. These are the
 * cases that gave the slice its values, or decided a guard of one of its rules, and the rules inside
 * its rewrite conditions. Those that only recurse are left out: they follow the size of the data.
 */
function casesOf(theory: Theory, slice: Slice): string[] {
  const { derivation, kept } = slice;
  const used = statementsKept(slice, derivation.timeOf(0));
  for (const state of kept)
    for (const call of derivation.steps[state - 1].premises.flatMap(({ terms }) => terms))
      for (let node = call; node.next; node = node.next) used.add(node.step?.statement);
  const answers = ({ left, right, condition }: Statement): boolean =>
    subterms(right, ...condition.flatMap(termsOf)).every(({ op }) => op !== left.op);
  const outer = new Set(kept.map((state) => derivation.steps[state - 1].statement));
  const isCase = (statement: Statement): boolean =>
    statement.kind === 'rule'
      ? !outer.has(statement) && statement.condition.every(({ kind }) => kind !== 'rewrite')
      : statement.kind === 'equation' &&
        answers(statement) &&
        theory
          .equationsFor(statement.left.op)
          .some((other) => other !== statement && answers(other));
  return setOf(
    written(used)
      .filter(isCase)
      .map((statement) => printStatement(statement)),
  );
}

/**
 * The kept rules by their depth in the causal order, which no interleaving changes. Each is given
 * with the rules directly before it.
 */
function levelsOf({ derivation, kept }: Slice): string[] {
  const texts = new Map<Statement | undefined, string>();
  const ruleOf = ({ statement }: Step): string => {
    const text = texts.get(statement) ?? digest(statement ? printStatement(statement) : '');
    texts.set(statement, text);
    return text;
  };
  const ruleTo = (state: number): string => ruleOf(derivation.steps[state - 1]);
  if (kept.length > MOST_ORDERED)
    return kept.map((state, i) => `${ruleTo(state)} after ${i > 0 ? ruleTo(kept[i - 1]) : ''}`);
  const levels: string[][] = [];
  for (const { state, after, level } of causalOrder({ derivation, kept }))
    (levels[level] ??= []).push(`${ruleTo(state)} after ${setOf(after.map(ruleTo))}`);
  // Two of a kind at once is a race, and more of them are the same race.
  return levels.map((steps) =>
    steps
      .sort()
      .filter((step, i) => step !== steps[i - 2])
      .join(),
  );
}

/** How often a loop went round is a matter of values. Only that it did so is kept. */
export function withoutLoops<T>(items: readonly T[]): T[] {
  const short: T[] = [];
  for (const item of items) {
    const end = short.push(item);
    for (let round = 1; round <= LONGEST_ROUND && 2 * round <= end; round++) {
      let same = 0;
      while (same < round && short[end - 1 - same] === short[end - 1 - same - round]) same++;
      if (same < round) continue;
      short.length -= round;
      break;
    }
  }
  return short;
}
