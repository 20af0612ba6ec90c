import type { Statement, Theory } from '../../../term/theory.js';
import type { Tree } from '../../../term/types.js';
import type { Specification } from '../../session/specification.js';
import { prefix, resultsOf, unexpected } from '../evaluate.js';
import { exchange, rewritesSoFar } from '../exchange.js';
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
  /** The text of the result of each command that has one. */
  readonly results: readonly string[];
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

export const exceedsBudget = ({ otherSteps, ruleSteps }: Profile, budget: number): boolean =>
  otherSteps > budget * (1 + ruleSteps / RULE_STEPS_PER_BUDGET);

/** The copy could not tell the rules in such a condition from those of the run. */
export const hasRewriteConditions = ({ statements }: Theory): boolean =>
  statements.some(
    ({ executable, condition }) => executable && condition.some(({ kind }) => kind === 'rewrite'),
  );

export async function weigh(
  spec: Specification,
  start: Tree,
  command: RunCommand,
): Promise<Weight> {
  const { limits } = spec.session;
  const budget = limits.budget * (command === 'reduce' ? BUDGETS_PER_REDUCTION : 1);
  if (budget >= limits.steps) return { heavy: false };
  const judged = (profile: Profile | undefined): Weight =>
    profile && exceedsBudget(profile, budget)
      ? { heavy: true, profile }
      : { heavy: false, profile };
  const profiled = (run: RunCommand): Promise<Profile | undefined> => {
    const text = `${commandText(run)} ${prefix(start)} .`;
    const most = limits.steps * UNTRACED_STEPS_PER_STEP;
    return withUntracedRun(spec.session, () => text, profileOf(spec, text), most);
  };
  if (command === 'reduce') return judged(await profiled(command));
  const { steps = Infinity } = command;
  const bounded = steps >= 0 && (Number.isSafeInteger(steps) || steps === Infinity);
  if (!bounded || hasRewriteConditions(spec.theory)) return { heavy: false };
  const pilot = await profiled({ steps: Math.min(steps, PILOT_STEPS) });
  if (!pilot || pilot.ruleSteps < PILOT_STEPS || steps <= PILOT_STEPS) return judged(pilot);
  if (!judged(pilot).heavy) return { heavy: false, profile: { ...pilot, complete: false } };
  return { heavy: true, profile: (await profiled(command)) as Profile };
}

/** Runs the commands under Maude's profiler. Gives nothing if they take few steps. */
export async function profileOf(
  spec: Specification,
  commands: string,
): Promise<Profile | undefined> {
  const { maude, limits } = spec.session;
  const before = rewritesSoFar(maude);
  const answer = await exchange(
    maude,
    [
      'do clear memo .\nset profile on .',
      // The first command clears the profile, and the others add to it.
      commands.replace('\n', '\nset clear profile off .\n'),
      'set clear profile on .\nset profile off .',
    ].join('\n'),
  );
  const total = rewritesSoFar(maude) - before;
  if (total <= Math.min(FEW_STEPS, limits.budget)) return undefined;
  const results = resultsOf(answer);
  if (results.length === 0) throw unexpected('a run under its profiler', answer);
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
    results,
    ruleSteps,
    otherSteps: total - ruleSteps,
    matches,
    complete: true,
  };
}
