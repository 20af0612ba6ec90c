import type { Statement } from '../../../term/theory.js';
import type { Term, Tree } from '../../../term/types.js';
import type { Specification } from '../../session/specification.js';
import { prefix, resultsOf, unexpected } from '../evaluate.js';
import { exchange } from '../exchange.js';
import { withUntracedRun } from '../untraced-run.js';

/** Steps in closed calls are no part of a derivation, but a run that never ends must still be stopped. */
const UNTRACED_STEPS_PER_STEP = 10;

/** What an untraced run came to, and what it cost. */
export interface Profile {
  readonly result: Term;
  readonly ruleSteps: number;
  /** Equations, membership axioms and built-ins, in conditions too. */
  readonly otherSteps: number;
  /** How often the left-hand side of each statement matched. */
  readonly matches: ReadonlyMap<Statement, number>;
}

export const rewritesIn = (answer: string): number[] =>
  Array.from(answer.matchAll(/^rewrites: (\d+)/gm), ([, count]) => Number(count));

/** Runs `command` on a term under Maude's profiler. Gives nothing if it takes at most `few` steps. */
export async function profile(
  spec: Specification,
  command: string,
  start: Tree,
  few: number,
): Promise<Profile | undefined> {
  const { maude, limits } = spec.session;
  const text = `${command} ${prefix(start)} .`;
  const run = exchange(maude, `do clear memo .\nset profile on .\n${text}\nset profile off .`);
  const most = limits.steps * UNTRACED_STEPS_PER_STEP;
  const answer = await withUntracedRun(spec.session, () => text, run, most);
  const [total] = rewritesIn(answer);
  if (total <= few) return undefined;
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
    get result() {
      return spec.terms.read(result, start.op.kind);
    },
    ruleSteps,
    otherSteps: total - ruleSteps,
    matches,
  };
}
