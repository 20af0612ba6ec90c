import type { Fragment, Statement, Theory } from '../term/theory.js';
import { subterms, variablesOf } from '../term/store.js';
import { isEager, type Operator, type Substitution, type Term } from '../term/types.js';
import { after, aside, type Branch } from './branch.js';
import { mayReduce, plug, type Context } from './context.js';
import {
  each,
  Matches,
  reduced,
  type Answer,
  type Evidence,
  type Found,
  type Oracle,
  type Reach,
} from './oracle.js';
import { Scheduler, Task, type Outcomes, type Process } from './scheduler.js';
import {
  boundText,
  definitionsOf,
  IDLE,
  strategyText,
  termsIn,
  type Application,
  type Call,
  type Definition,
  type Matching,
  type Strategy,
  type Unary,
} from './strategy.js';

/** A module's strategies, and the Maude that has it loaded. */
export interface Setting {
  readonly theory: Theory;
  readonly definitions: readonly Definition[];
  readonly oracle: Oracle;
}

/** The strategies that a branch has yet to run. Equal stacks are one object, so that cycles show. */
class Pending {
  private static count = 0;
  readonly id = Pending.count++;
  private readonly pushed = new Map<Strategy, Pending>();

  constructor(readonly top?: { readonly strategy: Strategy; readonly rest: Pending }) {}

  push(strategy: Strategy): Pending {
    let pending = this.pushed.get(strategy);
    if (!pending) this.pushed.set(strategy, (pending = new Pending({ strategy, rest: this })));
    return pending;
  }
}

/** A branch, with the task that it works for and what it has yet to do there. */
interface Job {
  readonly task: Task;
  readonly branch: Branch;
  readonly rest: Pending;
}

/** A rule whose condition has been met up to some fragment. */
interface Attempt {
  readonly strategy: Application;
  readonly rule: Statement;
  readonly context: Context;
  readonly substitution: Substitution;
  readonly inner: readonly Branch[];
  readonly evidence: readonly Evidence[];
}

const REACH: Readonly<Record<Matching['prefix'], Reach>> = {
  '': 'top',
  x: 'extension',
  a: 'anywhere',
};

export const matchesOf = (
  { theory, oracle }: Setting,
  strategy: Matching,
  { scope, term }: Branch,
): Matches => new Matches(theory, oracle, strategy, scope, term, REACH[strategy.prefix]);

/** The application, with the values of the strategy's variables in its substitution. */
export const instanceOf = (
  { store }: Theory,
  strategy: Application,
  scope: Substitution,
): Application => ({
  ...strategy,
  given: strategy.given.map(([variable, term]) => [variable, store.substitute(term, scope)]),
});

const rewriteFragments = ({ condition }: Statement): number[] =>
  condition.flatMap(({ kind }, i) => (kind === 'rewrite' ? [i] : []));

/** The rules that an application may apply. */
export const rulesOf = ({ statements }: Theory, { label, strategies }: Application): Statement[] =>
  statements.filter(
    (rule) =>
      rule.kind === 'rule' &&
      (label === undefined
        ? rule.executable
        : rule.label === label && rewriteFragments(rule).length === strategies.length),
  );

/** The fragments after that many rewrite fragments, up to the next. */
function fragmentsAfter(rule: Statement, solved: number): readonly Fragment[] {
  const bounds = [-1, ...rewriteFragments(rule)];
  return rule.condition.slice(bounds[solved] + 1, bounds[solved + 1]);
}

/** Runs a strategy with the processes and tasks that Maude has, until a branch ends in a given term. */
export class Search {
  private readonly scheduler: Scheduler;
  private readonly empty = new Pending();
  private readonly stars = new Map<Strategy, Strategy>();
  private readonly callees = new Map<Call, readonly Definition[]>();

  constructor(
    private readonly setting: Setting,
    depthFirst: boolean,
  ) {
    this.scheduler = new Scheduler(depthFirst);
  }

  async find(strategy: Strategy, start: Term, solution: Term): Promise<Branch | undefined> {
    let found: Branch | undefined;
    const branch = { term: start, trail: undefined, scope: new Map(), call: undefined };
    const root = this.open(undefined, strategy, branch, {
      solved: (end) => end.term === solution && !!(found = end),
    });
    await this.scheduler.run(root, () => this.setting.oracle.watch());
    return found;
  }

  private open(
    parent: Task | undefined,
    strategy: Strategy,
    branch: Branch,
    outcomes: Outcomes,
    isCall = false,
  ): Task {
    const task = new Task(parent, outcomes, isCall);
    this.resume({ task, branch, rest: this.empty.push(strategy) }, branch);
    return task;
  }

  private resume(job: Job, branch: Branch, first?: Strategy): void {
    const rest = first ? job.rest.push(first) : job.rest;
    this.scheduler.spawn(job.task, this.proceed({ task: job.task, branch, rest }));
  }

  private async *proceed(start: Job): Process {
    const { task } = start;
    for (let job: Job | void = start; job;) {
      const { branch, rest }: Job = job;
      if (!task.isNew(`${branch.term.id} ${rest.id}`)) return;
      if (!rest.top) {
        if (await task.outcomes.solved(branch)) this.scheduler.stop(task);
        return;
      }
      job = await this.decompose(rest.top.strategy, { task, branch, rest: rest.top.rest });
      if (job) yield;
    }
  }

  /** Gives what the process is to do next, unless it has failed or handed its work on. */
  private decompose(strategy: Strategy, job: Job): Job | void | Promise<Job | void> {
    const { task, branch, rest } = job;
    const next = (...strategies: readonly Strategy[]): Job => ({
      ...job,
      rest: strategies.reduceRight((pending, first) => pending.push(first), rest),
    });
    switch (strategy.kind) {
      case 'idle':
        return job;
      case 'fail':
        return;
      case ';':
        return next(...strategy.parts);
      case '|':
        for (const part of strategy.parts.slice(0, -1)) this.resume(job, branch, part);
        return next(...strategy.parts.slice(-1));
      case '*':
        this.resume(job, branch);
        return next(strategy.body, strategy);
      case '+':
        if (!this.stars.has(strategy)) this.stars.set(strategy, { ...strategy, kind: '*' });
        return next(strategy.body, this.stars.get(strategy) as Strategy);
      case '!':
        return this.normalize(strategy, job, branch);
      case 'one':
        return this.one(strategy.body, job);
      case 'not':
        return this.branch(strategy.body, job, () => true, IDLE);
      case 'test':
        return this.branch(strategy.body, { ...job, branch: aside(branch, branch.term) }, (end) => {
          this.resume(
            job,
            after(branch, {
              kind: 'succeeds',
              strategy: strategy.body,
              inner: [end],
              evidence: [],
            }),
          );
          return true;
        });
      case 'conditional':
        return this.branch(
          strategy.test,
          job,
          (end) => this.resume(job, end, strategy.success),
          strategy.failure,
        );
      case 'call':
        return this.call(strategy, job);
      case 'match': {
        const matches = matchesOf(this.setting, strategy, branch);
        if (strategy.parts.length === 0) return this.test(strategy, matches, job);
        return this.scheduler.spawn(
          task,
          this.eachOf(matches, (found) => this.rewriteParts(strategy, found, job)),
        );
      }
      case 'application':
        if (strategy.strategies.length > 0)
          return this.scheduler.spawn(task, this.attempts(strategy, job));
        return this.apply(strategy, job);
    }
  }

  /** A process that takes a turn for each item. */
  private async *eachOf<T>(
    items: AsyncIterable<T>,
    take: (item: T) => void | Promise<void>,
  ): Process {
    for await (const item of items) yield await take(item);
  }

  /** Runs a test. If it has no solution, the job goes on with `otherwise`, if there is one. */
  private branch(test: Strategy, job: Job, solved: Outcomes['solved'], otherwise?: Strategy): void {
    let failed = true;
    const { task, branch } = job;
    this.open(task, test, branch, {
      solved: (end) => ((failed = false), solved(end)),
      exhausted: () => {
        if (!failed || !otherwise) return;
        const passed = after(branch, { kind: 'fails', strategy: test, evidence: [] });
        this.resume(job, passed, otherwise);
      },
    });
  }

  private normalize(strategy: Unary, job: Job, branch: Branch): void {
    const { task, rest } = job;
    let final = true;
    this.open(task, strategy.body, branch, {
      solved: (end) => {
        final = false;
        if (task.isNew(`${end.term.id} ${rest.push(strategy).id}`))
          this.normalize(strategy, job, end);
      },
      exhausted: () => final && this.resume(job, branch),
    });
  }

  /** Which solution comes first depends on every detail of Maude's turns, so it is asked, once there is one. */
  private one(body: Strategy, job: Job): void {
    const { task, branch } = job;
    const plain = body.kind === 'application' && body.strategies.length === 0;
    const { theory, oracle } = this.setting;
    // Asked first, this keeps Maude from working out the other results.
    if (plain) oracle.apply(instanceOf(theory, body, branch.scope), branch.term, 1);
    this.open(task, body, branch, {
      solved: async (end) => {
        const used = variablesOf(...termsIn(body));
        const values = new Map([...branch.scope].filter(([variable]) => used.includes(variable)));
        const first = plain
          ? end.term
          : await oracle.run(boundText(strategyText(body), branch.term, values), branch.term).at(0);
        if (first === end.term) this.resume(job, end);
        return first === end.term;
      },
    });
  }

  private async test(strategy: Matching, matches: Matches, job: Job): Promise<Job | void> {
    for await (const found of matches) {
      const evidence = [found.evidence];
      return {
        ...job,
        branch: after(job.branch, { kind: 'match', strategy, found, inner: [], evidence }),
      };
    }
  }

  /** One match of a `matchrew`: each combination of its parts' solutions is a solution. */
  private rewriteParts(strategy: Matching, found: Found, job: Job): void {
    const { parts, pattern } = strategy;
    const { substitution, context } = found;
    const { theory } = this.setting;
    const { store } = theory;
    const inert =
      isInert(theory, context) &&
      !subterms(pattern).some(({ op }) => op.role === 'symbol' && mayReduce(theory, op));
    const solutions = parts.map((): Branch[] => []);
    const combine = async (inner: readonly Branch[]): Promise<void> => {
      const values = new Map(substitution);
      parts.forEach(({ variable }, i) => values.set(variable, inner[i].term));
      const rebuilt = plug(store, context, store.substitute(pattern, values));
      const answer = inert ? undefined : await reduced(this.setting.oracle, rebuilt);
      const evidence = [found.evidence, ...(answer ? [answer.evidence] : [])];
      const move = {
        kind: 'match',
        strategy,
        found,
        inner,
        evidence,
      } as const;
      this.resume(job, after(job.branch, move, answer?.value ?? rebuilt));
    };
    parts.forEach(({ variable, strategy: part }, index) => {
      const start = aside(job.branch, substitution.get(variable) as Term, substitution);
      this.open(job.task, part, start, {
        solved: (end) => {
          solutions[index].push(end);
          if (parts.length === 1) return combine([end]);
          const choices = solutions.map((ends, i) => (i === index ? [end] : [...ends]));
          this.scheduler.spawn(job.task, this.eachOf(combinations(choices), combine));
        },
      });
    });
  }

  private call(strategy: Call, job: Job): Job | void {
    const { task, branch, rest } = job;
    let definitions = this.callees.get(strategy);
    if (!definitions)
      this.callees.set(strategy, (definitions = definitionsOf(this.setting.definitions, strategy)));
    const [only] = definitions;
    if (definitions.length !== 1 || strategy.args.length + only.condition.length > 0)
      return this.scheduler.spawn(task, this.calls(strategy, definitions, job));
    const inside = { ...branch, scope: new Map(), call: strategy };
    // Maude has a last call stay in its task, where a recursion that goes round in a circle ends.
    if (task.isCall && !rest.top) return { task, branch: inside, rest: rest.push(only.body) };
    this.enter(only, inside, job);
  }

  private async *calls(strategy: Call, definitions: readonly Definition[], job: Job): Process {
    const { oracle } = this.setting;
    const { branch } = job;
    const { values: args, evidence: reductions } = await this.valuesOf(strategy.args, branch.scope);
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
        yield this.enter(
          definition,
          { ...after(branch, move), scope, call: { name: strategy.name, args } },
          job,
        );
      }
    }
  }

  private enter({ body }: Definition, inside: Branch, job: Job): void {
    const { scope, call } = job.branch;
    this.open(
      job.task,
      body,
      inside,
      { solved: (end) => this.resume(job, { ...end, scope, call }) },
      true,
    );
  }

  private async valuesOf(
    terms: readonly Term[],
    scope: Substitution,
  ): Promise<{ values: Term[]; evidence: Evidence[] }> {
    const { theory, oracle } = this.setting;
    const answers = await Promise.all(
      terms.map((term): Partial<Answer<Term>> | Promise<Answer<Term>> =>
        scope.has(term.op)
          ? { value: scope.get(term.op) }
          : reduced(oracle, theory.store.substitute(term, scope)),
      ),
    );
    return {
      values: answers.map(({ value }) => value as Term),
      evidence: answers.flatMap(({ evidence }) => evidence ?? []),
    };
  }

  private apply(strategy: Application, job: Job): void {
    const { theory, oracle } = this.setting;
    const { task, branch } = job;
    const results = each(oracle.apply(instanceOf(theory, strategy, branch.scope), branch.term));
    const take = ({ value, evidence }: Answer<Term>): void =>
      this.resume(
        job,
        after(branch, { kind: 'application', strategy, evidence: [evidence] }, value),
      );
    this.scheduler.spawn(task, this.eachOf(results, take));
  }

  /** The application of rules whose rewrite fragments strategies solve. */
  private async *attempts(strategy: Application, job: Job): Process {
    const { theory, oracle } = this.setting;
    const { scope, term } = job.branch;
    const { values, evidence } = await this.valuesOf(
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
        yield await this.solve(
          { strategy, rule, context, substitution, inner: [], evidence: [...evidence, match] },
          job,
        );
    }
  }

  /** Solves the next rewrite fragment, with the fragments up to the one after it. */
  private async solve(attempt: Attempt, job: Job): Promise<void> {
    const { theory, oracle } = this.setting;
    const { strategy, rule, substitution, inner } = attempt;
    const fragment = rule.condition[rewriteFragments(rule)[inner.length]] as Fragment | undefined;
    if (fragment?.kind !== 'rewrite') return this.conclude(attempt, job);
    const start = await reduced(oracle, theory.store.substitute(fragment.term, substitution));
    const wanted = { pattern: fragment.pattern, condition: fragmentsAfter(rule, inner.length + 1) };
    this.open(job.task, strategy.strategies[inner.length], aside(job.branch, start.value), {
      solved: (end) => {
        const matches = new Matches(theory, oracle, wanted, substitution, end.term, 'top');
        const take = (found: Found): Promise<void> => {
          const evidence = [...attempt.evidence, start.evidence, found.evidence];
          return this.solve(
            { ...attempt, substitution: found.substitution, inner: [...inner, end], evidence },
            job,
          );
        };
        this.scheduler.spawn(job.task, this.eachOf(matches, take));
      },
    });
  }

  private async conclude(attempt: Attempt, job: Job): Promise<void> {
    const { theory, oracle } = this.setting;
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
    this.resume(job, after(job.branch, { kind: 'rule', ...attempt, evidence }, result));
  }
}

/** True if no equation or membership can apply to an operator of the context. */
function isInert(theory: Theory, context: Context): boolean {
  for (let frame = context; frame; frame = frame.outer)
    if (mayReduce(theory, frame.op)) return false;
  return true;
}

/** One of each list, in every way. */
async function* combinations<T>(choices: readonly (readonly T[])[]): AsyncGenerator<T[]> {
  if (choices.length === 0) return yield [];
  for (const first of choices[0])
    for await (const rest of combinations(choices.slice(1))) yield [first, ...rest];
}
