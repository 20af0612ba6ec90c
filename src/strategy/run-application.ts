import type { Fragment, Statement } from '../term/theory.js';
import { isEager, type Operator, type Substitution, type Term } from '../term/types.js';
import { after, aside, type Branch } from './branch.js';
import { isInert, plug, type Context } from './context.js';
import type { Job, Runner } from './job.js';
import { each, Matches, reduced, type Answer, type Evidence, type Found } from './oracle.js';
import type { Process } from './scheduler.js';
import { instanceOf, rewriteFragments, rulesOf, valuesOf } from './setting.js';
import type { Application } from './strategy.js';

/** A rule whose condition has been met up to some fragment. */
interface Attempt {
  readonly strategy: Application;
  readonly rule: Statement;
  readonly context: Context;
  readonly substitution: Substitution;
  readonly inner: readonly Branch[];
  readonly evidence: readonly Evidence[];
}

/** The fragments after that many rewrite fragments, up to the next. */
function fragmentsAfter(rule: Statement, solved: number): readonly Fragment[] {
  const bounds = [-1, ...rewriteFragments(rule)];
  return rule.condition.slice(bounds[solved] + 1, bounds[solved + 1]);
}

/** Maude applies the rules, unless strategies are to solve their rewrite fragments. */
export function runApplication(runner: Runner, strategy: Application, job: Job): void {
  if (strategy.strategies.length > 0)
    return runner.spawn(job.task, attempts(runner, strategy, job));
  const { theory, oracle } = runner.setting;
  const { branch } = job;
  // A second result may take every match of the rule to find, and a deep search may never want it.
  const wanted = runner.depthFirst ? 1 : undefined;
  const results = each(
    oracle.apply(instanceOf(theory, strategy, branch.scope), branch.term, wanted),
  );
  const take = ({ value, evidence }: Answer<Term>): void =>
    runner.resume(
      job,
      after(branch, { kind: 'application', strategy, evidence: [evidence] }, value),
    );
  runner.spawnEach(job.task, results, take);
}

/** The application of rules whose rewrite fragments strategies solve. */
async function* attempts(runner: Runner, strategy: Application, job: Job): Process {
  const { theory, oracle } = runner.setting;
  const { scope, term } = job.branch;
  const { values, evidence } = await valuesOf(
    runner.setting,
    strategy.given.map(([, value]) => value),
    scope,
  );
  const given = new Map<Operator, Term>(
    strategy.given.map(([variable], i) => [variable, values[i]]),
  );
  const candidates = rulesOf(theory, strategy).map((rule) => {
    const wanted = { pattern: rule.left, condition: fragmentsAfter(rule, 0) };
    const reach = strategy.top ? 'top' : 'rewritable';
    return { rule, matches: new Matches(theory, oracle, wanted, given, term, reach) };
  });
  for (const { rule, matches } of candidates) {
    for await (const { context, substitution, evidence: match } of matches)
      yield await solve(
        runner,
        { strategy, rule, context, substitution, inner: [], evidence: [...evidence, match] },
        job,
      );
  }
}

/** Solves the next rewrite fragment, with the fragments up to the one after it. */
async function solve(runner: Runner, attempt: Attempt, job: Job): Promise<void> {
  const { theory, oracle } = runner.setting;
  const { strategy, rule, substitution, inner } = attempt;
  const fragment = rule.condition[rewriteFragments(rule)[inner.length]] as Fragment | undefined;
  if (fragment?.kind !== 'rewrite') return conclude(runner, attempt, job);
  const start = await reduced(oracle, theory.store.substitute(fragment.term, substitution));
  const wanted = { pattern: fragment.pattern, condition: fragmentsAfter(rule, inner.length + 1) };
  runner.open(job.task, strategy.strategies[inner.length], aside(job.branch, start.value), {
    solved: (end) => {
      const matches = new Matches(theory, oracle, wanted, substitution, end.term, 'top');
      const take = (found: Found): Promise<void> => {
        const evidence = [...attempt.evidence, start.evidence, found.evidence];
        return solve(
          runner,
          { ...attempt, substitution: found.substitution, inner: [...inner, end], evidence },
          job,
        );
      };
      runner.spawnEach(job.task, matches, take);
    },
  });
}

async function conclude(runner: Runner, attempt: Attempt, job: Job): Promise<void> {
  const { theory, oracle } = runner.setting;
  const { rule, context, substitution } = attempt;
  const evidence = [...attempt.evidence];
  const reduce = async (term: Term): Promise<Term> => {
    const answer = await reduced(oracle, term);
    evidence.push(answer.evidence);
    return answer.value;
  };
  let lazy = false;
  for (let frame = context; frame; frame = frame.outer)
    lazy ||= frame.op.hook !== 'BranchSymbol' && !isEager(frame.op, frame.before.length);

  const contractum = theory.store.substitute(rule.right, substitution);
  if (!contractum.ground) return;
  const whole = plug(theory.store, context, lazy ? contractum : await reduce(contractum));
  const result = isInert(theory, context) ? whole : await reduce(whole);
  runner.resume(job, after(job.branch, { kind: 'rule', ...attempt, evidence }, result));
}
