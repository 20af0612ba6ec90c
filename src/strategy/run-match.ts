import { subterms } from '../term/store.js';
import type { Term } from '../term/types.js';
import { after, aside, type Branch } from './branch.js';
import { isInert, mayReduce, plug } from './context.js';
import type { Job, Runner } from './job.js';
import { reduced, type Found, type Matches } from './oracle.js';
import { matchesOf } from './setting.js';
import type { Matching } from './strategy.js';

/** A `match` takes its first match, and a `matchrew` each. */
export function runMatch(runner: Runner, strategy: Matching, job: Job): Promise<Job | void> | void {
  const matches = matchesOf(runner.setting, strategy, job.branch);
  if (strategy.parts.length === 0) return test(strategy, matches, job);
  runner.spawnEach(job.task, matches, (found) => rewriteParts(runner, strategy, found, job));
}

async function test(strategy: Matching, matches: Matches, job: Job): Promise<Job | void> {
  for await (const found of matches) {
    const evidence = [found.evidence];
    return {
      ...job,
      branch: after(job.branch, { kind: 'match', strategy, found, inner: [], evidence }),
    };
  }
}

/** One match of a `matchrew`: each combination of its parts' solutions is a solution. */
function rewriteParts(runner: Runner, strategy: Matching, found: Found, job: Job): void {
  const { parts, pattern } = strategy;
  const { substitution, context } = found;
  const { theory } = runner.setting;
  const { store } = theory;
  const inert =
    isInert(theory, context) &&
    !subterms(pattern).some(({ op }) => op.role === 'symbol' && mayReduce(theory, op));
  const solutions = parts.map((): Branch[] => []);
  const combine = async (inner: readonly Branch[]): Promise<void> => {
    const values = new Map(substitution);
    parts.forEach(({ variable }, i) => values.set(variable, inner[i].term));
    const rebuilt = plug(store, context, store.substitute(pattern, values));
    const answer = inert ? undefined : await reduced(runner.setting.oracle, rebuilt);
    const evidence = [found.evidence, ...(answer ? [answer.evidence] : [])];
    const move = {
      kind: 'match',
      strategy,
      found,
      inner,
      evidence,
    } as const;
    runner.resume(job, after(job.branch, move, answer?.value ?? rebuilt));
  };
  parts.forEach(({ variable, strategy: part }, index) => {
    const start = aside(job.branch, substitution.get(variable) as Term, substitution);
    runner.open(job.task, part, start, {
      solved: (end) => {
        solutions[index].push(end);
        if (parts.length === 1) return combine([end]);
        const choices = solutions.map((ends, i) => (i === index ? [end] : [...ends]));
        runner.spawnEach(job.task, combinations(choices), combine);
      },
    });
  });
}

/** One of each list, in every way. */
async function* combinations<T>(choices: readonly (readonly T[])[]): AsyncGenerator<T[]> {
  if (choices.length === 0) return yield [];
  for (const first of choices[0])
    for await (const rest of combinations(choices.slice(1))) yield [first, ...rest];
}
