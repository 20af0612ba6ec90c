/**
 * Which statements does a slice depend on? Those of its kept steps, those behind its condition
 * (`support`), and those without which hidden data would be evaluated for ever (`recursion`).
 *
 *     programSlice(slice).map(({ label }) => label); // ['take'], of the three rules of a ledger
 */
import { subterms } from '../../term/store.js';
import { termsOf, type Statement, type StatementSource, type Theory } from '../../term/theory.js';
import { isVariable, type Term } from '../../term/types.js';
import type { Step } from '../../trace/node.js';
import { ForwardSlice } from '../forward/forward.js';
import { Recursion } from './recursion.js';
import { restsOnReflection } from './reflection.js';
import { Support } from './support.js';
import { Slice } from '../slice.js';

/** A statement of the user's, as opposed to one of Maude's library. */
export type WrittenStatement = Statement & { readonly source: StatementSource };

/** Each written statement once, in the order they were loaded. */
export function written(statements: Iterable<Statement | undefined>): WrittenStatement[] {
  const byTag = new Map<number, WrittenStatement>();
  for (const statement of statements)
    if (statement?.source) byTag.set(statement.source.tag, statement as WrittenStatement);
  return [...byTag.values()].sort((a, b) => a.source.tag - b.source.tag);
}

/**
 * The statements that a slice depends on: with no others, Maude still gets from the written term to
 * the observed data. For a forward slice, the statements that met affected data.
 */
export function programSlice(slice: Slice | ForwardSlice): WrittenStatement[] {
  if (slice instanceof ForwardSlice)
    return written(affectedSteps(slice).map((step) => step.statement));
  return programOf(slice).statements;
}

export interface Program {
  readonly statements: WrittenStatement[];
  /** True if the slice rests on reflection, which may have used any statement of any module. */
  readonly whole: boolean;
}

export function programOf(slice: Slice): Program {
  if (slice.origins) return programOf(new Slice(slice.full, slice.criteria, slice.guards));
  const statements = usedStatements(slice);
  const whole = restsOnReflection(slice, statements);
  return {
    statements: whole ? written(slice.derivation.graph.theory.statements) : statements,
    whole,
  };
}

function usedStatements(slice: Slice): WrittenStatement[] {
  const { graph, recording } = slice.derivation;
  const { theory, events } = graph;
  const program = neededStatements(slice);
  // A condition that failed must fail again, and its trials are no part of the derivation.
  const conditions = [...program].flatMap(({ kind, condition }) =>
    kind === 'rule' ? [] : condition.flatMap(termsOf),
  );
  const traced = new Set<Statement | undefined>();
  if (conditions.length > 0)
    for (const event of events.equations.values()) traced.add(event.statement);
  return written([
    ...program,
    ...behindClosedCalls(slice, program),
    ...equationsBehind(theory, conditions, (equation) => traced.has(equation)),
    ...(recording.goal?.kind === 'check' ? behindFormula(theory, recording.goal.formula) : []),
  ]);
}

/** Maude negates and reduces a formula before it checks it, by equations that take formulas apart. */
function behindFormula(theory: Theory, formula: Term): Statement[] {
  const isFormula = (term: Term): boolean => term.op.kind === formula.op.kind && !isVariable(term);
  const laws = theory.statements
    .map(({ left }) => left)
    .filter((left) => isFormula(left) && left.args.some(isFormula));
  return equationsBehind(theory, [formula, ...laws], () => true);
}

/** In a heavy run: whatever the closed calls of the written term and of the program could use. */
function behindClosedCalls({ derivation }: Slice, program: Set<Statement>): Statement[] {
  const { theory, events, steps } = derivation.graph;
  if (!events.heavy) return [];
  const { closed } = events.heavy;
  const start = derivation.equational ? steps.length : derivation.timeOf(0);
  const built = [...program].flatMap(({ right, condition }) => [
    right,
    ...condition.flatMap(termsOf),
  ]);
  const calls = [
    ...steps.slice(0, start).map(({ redex }) => derivation.graph.ownTerm(redex)),
    ...subterms(...built),
  ].filter(({ op }) => closed.closes(op));
  const memberships = theory.statements.filter(({ kind }) => kind === 'membership');
  const tests = memberships.flatMap(({ condition }) => condition.flatMap(termsOf));
  return [...memberships, ...equationsBehind(theory, [...new Set(calls), ...tests], () => true)];
}

/** The statements of the steps that the slice rests on, and those that make their recursions end. */
function neededStatements(slice: Slice): Set<Statement> {
  const { theory, steps, sealedAt } = slice.derivation.graph;
  const support = new Support(slice);
  const program = support.statements;
  for (let size = 0; size < program.size;) {
    size = program.size;
    const recursion = new Recursion(theory, program);
    for (const equation of recursion.stoppers()) program.add(equation);
    for (let i = 0; i < sealedAt; i++)
      if (!slice.marks.keeps(steps[i]) && recursion.steers(steps[i])) support.add(steps[i]);
    support.close();
  }
  return program;
}

/** The equations, among those that `count`, that reducing instances of the terms could call on. */
function equationsBehind(
  theory: Theory,
  terms: readonly Term[],
  count: (equation: Statement) => boolean,
): Statement[] {
  const found: Statement[] = [];
  const operators = new Set(subterms(...terms).map(({ op }) => op));
  for (const op of operators) {
    for (const equation of theory.equationsFor(op).filter(count)) {
      found.push(equation);
      for (const term of subterms(equation.right, ...equation.condition.flatMap(termsOf)))
        operators.add(term.op);
    }
  }
  return found;
}

function affectedSteps({ derivation: { graph }, marks }: ForwardSlice): Step[] {
  const found = new Map<Statement, Step>();
  for (const step of graph.steps.slice(0, graph.sealedAt)) {
    const { statement } = step;
    if (statement?.source && !found.has(statement) && marks.keeps(step)) found.set(statement, step);
  }
  return [...found.values()];
}
