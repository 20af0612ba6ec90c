import type { Fragment } from '../term/theory.js';
import { after, type Branch } from './branch.js';
import type { Job, Runner } from './job.js';
import { each } from './oracle.js';
import type { Process } from './scheduler.js';
import { valuesOf } from './setting.js';
import { definitionsOf, type Call, type Definition } from './strategy.js';

/** Runs the body of each definition that the call matches, once for each way in which it does. */
export function runCall(runner: Runner, strategy: Call, job: Job): Job | void {
  const { task, branch, rest } = job;
  const definitions = definitionsOf(runner.setting.definitions, strategy);
  const [only] = definitions;
  if (definitions.length !== 1 || strategy.args.length + only.condition.length > 0)
    return runner.spawn(task, calls(runner, strategy, definitions, job));
  const inside = {
    ...branch,
    scope: new Map(),
    call: { name: strategy.name, args: [], location: only.location },
  };
  // Maude has a last call stay in its task, where a recursion that goes round in a circle ends.
  if (task.isCall && !rest.top) return { task, branch: inside, rest: rest.push(only.body) };
  enter(runner, only, inside, job);
}

async function* calls(
  runner: Runner,
  strategy: Call,
  definitions: readonly Definition[],
  job: Job,
): Process {
  const { oracle } = runner.setting;
  const { branch } = job;
  const { values: args, evidence: reductions } = await valuesOf(
    runner.setting,
    strategy.args,
    branch.scope,
  );
  const questions = definitions.map(({ head, condition }) => {
    const matches = head.args.map((pattern, i): Fragment => ({
      kind: 'match',
      pattern,
      term: args[i],
    }));
    return oracle.solve([...matches, ...condition]);
  });
  for (const [i, definition] of definitions.entries()) {
    for await (const { value, evidence } of each(questions[i])) {
      const scope = new Map(value);
      const move = {
        kind: 'call',
        strategy,
        definition,
        opens: scope,
        evidence: [...reductions, evidence],
      } as const;
      yield enter(
        runner,
        definition,
        {
          ...after(branch, move),
          scope,
          call: { name: strategy.name, args, location: definition.location },
        },
        job,
      );
    }
  }
}

function enter(runner: Runner, { body }: Definition, inside: Branch, job: Job): void {
  const { scope, call } = job.branch;
  runner.open(
    job.task,
    body,
    inside,
    { solved: (end) => runner.resume(job, { ...end, scope, call }) },
    true,
  );
}
