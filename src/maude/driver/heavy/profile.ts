import type { Statement } from '../../../term/theory.js';
import type { Term, Tree } from '../../../term/types.js';
import type { Specification } from '../../session/specification.js';
import { prefix, resultsOf, unexpected } from '../evaluate.js';
import { exchange } from '../exchange.js';
import { withUntracedRun } from '../untraced-run.js';

/** Steps in closed calls are no part of a derivation, but a run that never ends must still be stopped. */
const UNTRACED_STEPS_PER_STEP = 10;
/** The budget is allowed once more for every so many rule steps: the slice has to hold those anyway. */
const RULE_STEPS_PER_BUDGET = 5_000;
/** The equations are all that a reduction has to show, so it is traced for longer. */
const BUDGETS_PER_REDUCTION = 10;
/** A run is judged by this many rule steps, in case it never ends. */
const PILOT_STEPS = 20_000;
/** A run of no more steps is not worth looking into. */
const FEW_STEPS = 1_000;

/** A reduction, or a run of rules with its bound. */
export type RunCommand = 'reduce' | { readonly steps: number | undefined };

/** Maude has no bound of 0. */
export const commandText = (command: RunCommand): string =>
  command === 'reduce' || command.steps === 0
    ? 'reduce'
    : `rewrite${command.steps ? ` [${command.steps}]` : ''}`;

/** What an untraced run came to, and what it cost. */
export interface Profile {
  readonly result: () => Term;
  readonly ruleSteps: number;
  /** Equations, membership axioms and built-ins, in conditions too. */
  readonly otherSteps: number;
  /** How often the left-hand side of each statement matched. */
  readonly matches: ReadonlyMap<Statement, number>;
  /** False if it is of the start of the run only. */
  readonly complete: boolean;
}

/** A run is heavy if it has more equation steps than the budget allows. */
export type Weight =
  | { readonly heavy: true; readonly profile: Profile }
  | { readonly heavy: false; readonly profile?: Profile | undefined };

export const rewritesIn = (answer: string): number[] =>
  Array.from(answer.matchAll(/^rewrites: (\d+)/gm), ([, count]) => Number(count));

export async function weigh(
  spec: Specification,
  start: Tree,
  command: RunCommand,
): Promise<Weight> {
  const { budget, steps: most } = spec.session.limits;
  const allowed = command === 'reduce' ? budget * BUDGETS_PER_REDUCTION : budget;
  if (allowed >= most) return { heavy: false };
  const over = (profile: Profile | undefined): Weight =>
    profile && profile.otherSteps > allowed * (1 + profile.ruleSteps / RULE_STEPS_PER_BUDGET)
      ? { heavy: true, profile }
      : { heavy: false, profile };
  if (command === 'reduce') return over(await profileOf(spec, start, command));
  // The copy could not tell the rules in a condition from those of the run.
  const searches = spec.theory.statements.some(
    ({ executable, condition }) => executable && condition.some(({ kind }) => kind === 'rewrite'),
  );
  const { steps = Infinity } = command;
  if (searches || !(steps >= 0 && (Number.isSafeInteger(steps) || steps === Infinity)))
    return { heavy: false };
  const pilot = await profileOf(spec, start, { steps: Math.min(steps, PILOT_STEPS) });
  if (!pilot || pilot.ruleSteps < PILOT_STEPS || steps <= PILOT_STEPS) return over(pilot);
  if (!over(pilot).heavy) return { heavy: false, profile: { ...pilot, complete: false } };
  return { heavy: true, profile: (await profileOf(spec, start, command)) as Profile };
}

/** Does the run under Maude's profiler. Gives nothing for a short one. */
async function profileOf(
  spec: Specification,
  start: Tree,
  run: RunCommand,
): Promise<Profile | undefined> {
  const { maude, limits } = spec.session;
  const command = commandText(run);
  const text = `${command} ${prefix(start)} .`;
  const done = exchange(maude, `do clear memo .\nset profile on .\n${text}\nset profile off .`);
  const most = limits.steps * UNTRACED_STEPS_PER_STEP;
  const answer = await withUntracedRun(spec.session, () => text, done, most);
  const [total] = rewritesIn(answer);
  if (total <= Math.min(FEW_STEPS, limits.budget)) return undefined;
  const [result] = resultsOf(answer);
  if (result === undefined) throw unexpected(command, answer);
  const lines = (await maude.ask('show profile .')).split('\n');
  const matches = new Map<Statement, number>();
  let ruleSteps = 0;
  lines.forEach((line, i) => {
    const [, tried, builtIn, applied] =
      /^(?:lhs matches: (\d+)\t)?(?:.*(built-in rl ))?rewrites: (\d+)/.exec(line) ?? [];
    const statement = applied && spec.statementsByText.get(lines[i - 1]);
    if (statement) matches.set(statement, Number(tried ?? applied));
    if (builtIn || (statement && statement.kind === 'rule')) ruleSteps += Number(applied);
  });
  return {
    result: () => spec.terms.read(result, start.op.kind),
    ruleSteps,
    otherSteps: total - ruleSteps,
    matches,
    complete: true,
  };
}
