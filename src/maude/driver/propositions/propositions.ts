/**
 * What does Maude make of a formula's propositions along a run? From their values comes the goal to
 * slice by. `enabled` adds what a loop never does, and `holds` answers when there is no counterexample.
 *
 *     (await goalOnPath(spec, path, formula)).violation.reason; // 'crit(a) and crit(b) hold together in state 7'
 */
import { SliceError } from '../../../errors.js';
import { readFormula, type Formula, type Valuation } from '../../../ltl/formula.js';
import { findViolation, hasFailed } from '../../../ltl/violation.js';
import type { Operator, Term } from '../../../term/types.js';
import type { Derivation } from '../../../trace/derivation.js';
import type { FormulaGoal, Violation } from '../../../trace/goal.js';
import type { Ending, Path } from '../../../trace/path.js';
import type { Specification } from '../../session/specification.js';
import { prefix, reduceAll, resultsOf, unexpected } from '../evaluate.js';
import { ANY_STATE } from '../exchange.js';
import { modelCheckerOf, requireState } from '../model-checker.js';
import { neverTakenIn } from './enabled.js';

/** A simulation may be far longer than its way to the failure, so its states are judged in batches. */
const [FIRST_BATCH, LARGEST_BATCH] = [64, 4_096];

/** The `_|=_` that the module's model checker asks, under whatever name it has. */
export async function satisfactionOperator(spec: Specification): Promise<Operator> {
  return (await modelCheckerOf(spec)).satisfies;
}

/** The model checker, too, works on the reduced negation, in which no derived operator is left. */
export async function negationOf(spec: Specification, formula: Term): Promise<Formula> {
  const checker = await modelCheckerOf(spec);
  const [reduced] = await reduceAll(spec, [spec.theory.store.make(checker.not, [formula])]);
  return readFormula(reduced, checker);
}

/** Says which propositions, in which states, make the formula fail on the path. */
export async function explainViolation(
  spec: Specification,
  path: Path,
  formula: Term,
): Promise<Violation> {
  const values = await Values.of(spec, path.states[0], formula);
  await values.judge(path.states);
  return values.violation(path.ending);
}

/** The goal of slicing a counterexample or a saved trace by why the formula fails on it. */
export async function goalOnPath(
  spec: Specification,
  path: Path,
  formula: Term,
): Promise<FormulaGoal> {
  const violation = await explainViolation(spec, path, formula);
  const { forever, facts } = violation;
  const propositions = facts.map(({ proposition }) => proposition);
  const neverTaken =
    forever?.kind === 'loop' ? await neverTakenIn(spec, path, forever.to, propositions) : [];
  return goalOf(spec, formula, { ...violation, neverTaken });
}

/** The same for any run of rules, whichever command made it. Only its states count. */
export async function goalOnRun(
  spec: Specification,
  derivation: Derivation,
  formula: Term,
): Promise<FormulaGoal> {
  const { graph, lastState, equational } = derivation;
  if (equational) {
    throw new SliceError(
      'bad-input',
      'a formula speaks of a run of rules, and this is a reduction',
      {
        hint: 'use rewrite, search or check',
      },
    );
  }
  const stateAt = (index: number): Term => graph.termOf(derivation.rootOf(index));
  const values = await Values.of(spec, stateAt(0), formula);
  const { negation, valuation, states } = values;
  let failed = false;
  while (!failed && states.length <= lastState) {
    const from = states.length;
    const length = Math.min(Math.max(FIRST_BATCH, from), LARGEST_BATCH, lastState + 1 - from);
    await values.judge(Array.from({ length }, (_, i) => stateAt(from + i)));
    failed = hasFailed(states.length, negation, valuation);
  }
  return goalOf(spec, formula, await values.violation());
}

async function goalOf(
  spec: Specification,
  formula: Term,
  violation: Violation,
): Promise<FormulaGoal> {
  return { kind: 'check', formula, satisfies: await satisfactionOperator(spec), violation };
}

async function isDeadlock({ session }: Specification, state: Term): Promise<boolean> {
  const any = `${ANY_STATE}:${state.op.kind.name}`;
  return /^No solution/m.test(await session.maude.ask(`search [1] ${prefix(state)} =>1 ${any} .`));
}

/** The values of a formula's propositions along a run. One holds if `state |= p` reduces to true. */
class Values {
  readonly states: Term[] = [];
  private readonly holding = new Map<Term, ReadonlySet<Term>>();

  private constructor(
    private readonly spec: Specification,
    private readonly satisfies: Operator,
    readonly negation: Formula,
  ) {}

  static async of(spec: Specification, start: Term, formula: Term): Promise<Values> {
    const checker = await modelCheckerOf(spec);
    requireState(checker, start);
    return new Values(spec, checker.satisfies, await negationOf(spec, formula));
  }

  readonly valuation: Valuation = (state, proposition) =>
    this.holding.get(this.states[state])?.has(proposition) === true;

  /** Why the formula fails. A run that cannot go on stays where it is, as it does for the model checker. */
  async violation(ending?: Ending): Promise<Violation> {
    const { spec, states, negation, valuation } = this;
    const open = !ending && !hasFailed(states.length, negation, valuation);
    const stuck = open && (await isDeadlock(spec, states[states.length - 1]));
    return findViolation(
      { states, ending: stuck ? { kind: 'deadlock' } : ending },
      negation,
      valuation,
    );
  }

  /** Adds the next states of the run. */
  async judge(states: readonly Term[]): Promise<void> {
    const { satisfies, holding } = this;
    const { session, theory } = this.spec;
    const { propositions } = this.negation;
    for (const state of states) this.states.push(state);
    const fresh = [...new Set(states)].filter((state) => !holding.has(state));
    const asked = propositions.map(prefix);
    const commands = fresh
      .map(prefix)
      .flatMap((state) => asked.map((p) => `reduce ${satisfies.name}(${state}, ${p}) .`));
    const answer = await session.maude.ask(commands.join('\n'));
    const results = resultsOf(answer);
    if (results.length !== commands.length) throw unexpected(satisfies.name, answer);
    const [truth] = theory.signature.hooked('SystemTrue');
    const isTrue = (text: string): boolean =>
      text === truth.name || text.startsWith(`(${truth.name}).`);
    fresh.forEach((state, i) =>
      holding.set(
        state,
        new Set(propositions.filter((_, j) => isTrue(results[i * asked.length + j]))),
      ),
    );
  }
}
