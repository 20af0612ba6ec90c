import type { Branch } from './branch.js';
import type { Outcomes, Process, Task } from './scheduler.js';
import type { Setting } from './setting.js';
import type { Strategy } from './strategy.js';

/** The strategies that a branch has yet to run. Equal stacks are one object, so that cycles show. */
export class Pending {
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
export interface Job {
  readonly task: Task;
  readonly branch: Branch;
  readonly rest: Pending;
}

/** How the strategies that do the work hand it on. */
export interface Runner {
  readonly setting: Setting;
  readonly depthFirst: boolean;
  /** Runs a strategy in a task of its own. */
  open(
    parent: Task,
    strategy: Strategy,
    branch: Branch,
    outcomes: Outcomes,
    isCall?: boolean,
  ): Task;
  /** Has a branch do what the job has yet to do. */
  resume(job: Job, branch: Branch): void;
  spawn(task: Task, process: Process): void;
  /** Spawns a process that takes a turn for each item. */
  spawnEach<T>(task: Task, items: AsyncIterable<T>, take: (item: T) => void | Promise<void>): void;
}
