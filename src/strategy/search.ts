import { variablesOf } from '../term/store.js';
import type { Term } from '../term/types.js';
import { after, aside, movesOf, type Branch } from './branch.js';
import { Pending, type Job, type Runner } from './job.js';
import { Obstacles } from './obstacles.js';
import { boundText, strategyText } from './print.js';
import { runApplication } from './run-application.js';
import { runCall } from './run-call.js';
import { runMatch } from './run-match.js';
import { Scheduler, Task, type Outcomes, type Process } from './scheduler.js';
import { instanceOf, type Setting } from './setting.js';
import { IDLE, termsIn, type Strategy, type Unary } from './strategy.js';

/** A strategy, and a solution that Maude gave for it. */
export interface Problem {
  readonly strategy: Strategy;
  readonly start: Term;
  readonly solution: Term;
}

/** How many turns a search takes at a time. */
const TURNS = 64;
/** So many of Maude's rewrites cost as much as a turn. */
const REWRITES_PER_TURN = 100;
/** A fair search is on its own until it has cost this many turns, and then while it is narrow. */
const [HEAD_START, WIDE] = [2048, 16];

/**
 * A branch that ends in the solution. Maude's own order finds the first. But a fair search goes
 * through every order of steps, and through every match of a rule, where a deep one may soon arrive.
 * So a deep one gets an equal share of the work once the fair one is wide, or most of it is Maude's.
 */
export async function findBranch(
  setting: Setting,
  problem: Problem,
  depthFirst: boolean,
): Promise<Branch | undefined> {
  const own = new Search(setting, problem, depthFirst);
  const deep = depthFirst ? undefined : new Search(setting, problem, true);
  for (await own.advance(); !own.ended; await own.advance()) {
    const costly = own.cost > HEAD_START && (own.width >= WIDE || own.cost > 2 * own.turns);
    while (costly && deep && !deep.ended && deep.cost < own.cost) await deep.advance();
    if (deep?.found) return deep.found;
  }
  return own.found;
}

/** Where a branch ended: a rule or a test that failed on a term. */
export interface DeadEnd {
  readonly branch: Branch;
  readonly strategy: Strategy;
}

/** For a strategy with no solution: where the longest branch ended, if a short search finds out. */
export async function findDeadEnd(
  setting: Setting,
  problem: Omit<Problem, 'solution'>,
): Promise<DeadEnd | undefined> {
  const tried: DeadEnd[] = [];
  const search = new Search(setting, problem, false, (attempt) => tried.push(attempt));
  while (!search.ended && search.cost < HEAD_START) await search.advance();
  if (!search.ended) return undefined;
  const lengths = new Map(tried.map((attempt) => [attempt, movesOf(attempt.branch).length]));
  const lengthOf = (attempt: DeadEnd): number => lengths.get(attempt) as number;
  for (const attempt of tried.reverse().sort((a, b) => lengthOf(b) - lengthOf(a))) {
    if (lengthOf(attempt) < lengthOf(tried[0])) break;
    if (await new Obstacles(setting).of(attempt.strategy, attempt.branch)) return attempt;
  }
  return undefined;
}

/** Runs a strategy with the processes and tasks that Maude has, until a branch ends in the solution. */
class Search implements Runner {
  found: Branch | undefined;
  turns = 0;
  cost = 0;
  private readonly scheduler: Scheduler;
  private readonly root: Task;
  private readonly empty = new Pending();
  private readonly stars = new Map<Strategy, Strategy>();

  constructor(
    readonly setting: Setting,
    { strategy, start, solution }: Omit<Problem, 'solution'> & Partial<Problem>,
    readonly depthFirst: boolean,
    private readonly tries?: (attempt: DeadEnd) => void,
  ) {
    this.scheduler = new Scheduler(depthFirst);
    const branch = { term: start, trail: undefined, scope: new Map(), call: undefined };
    this.root = this.open(undefined, strategy, branch, {
      solved: (end) => end.term === solution && !!(this.found ??= end),
    });
  }

  get ended(): boolean {
    return this.root.ended;
  }

  get width(): number {
    return this.scheduler.width;
  }

  async advance(): Promise<void> {
    const { oracle } = this.setting;
    const { rewrites } = oracle;
    oracle.watch();
    const turns = await this.scheduler.run(this.root, TURNS);
    this.turns += turns;
    this.cost += turns + (oracle.rewrites - rewrites) / REWRITES_PER_TURN;
  }

  open(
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

  resume(job: Job, branch: Branch, first?: Strategy): void {
    const rest = first ? job.rest.push(first) : job.rest;
    this.scheduler.spawn(job.task, this.proceed({ task: job.task, branch, rest }));
  }

  spawn(task: Task, process: Process): void {
    this.scheduler.spawn(task, process);
  }

  spawnEach<T>(task: Task, items: AsyncIterable<T>, take: (item: T) => void | Promise<void>): void {
    const turns = async function* (): Process {
      for await (const item of items) yield await take(item);
    };
    this.spawn(task, turns());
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
    const { branch, rest } = job;
    const next = (...strategies: readonly Strategy[]): Job => ({
      ...job,
      rest: strategies.reduceRight((pending, first) => pending.push(first), rest),
    });
    if (['application', 'match', 'fail'].includes(strategy.kind))
      this.tries?.({ branch, strategy });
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
        return runCall(this, strategy, job);
      case 'match':
        return runMatch(this, strategy, job);
      case 'application':
        return runApplication(this, strategy, job);
    }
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
}
