import type { Branch } from './branch.js';

/** Work that yields whenever it has had its turn. */
export type Process = AsyncGenerator<void, void, void>;

export interface Outcomes {
  /** Returns true if no more solutions are wanted. */
  solved(branch: Branch): boolean | void | Promise<boolean | void>;
  exhausted?(): void;
}

/** The search for the solutions of one strategy on one term, such as the test of a conditional. */
export class Task {
  /** How many of its processes and tasks are still at work. */
  busy = 0;
  ended = false;
  readonly children = new Set<Task>();
  private readonly visited = new Set<string>();

  constructor(
    readonly parent: Task | undefined,
    readonly outcomes: Outcomes,
    /** True if it runs the body of a definition. */
    readonly isCall = false,
  ) {
    if (!parent) return;
    parent.busy++;
    parent.children.add(this);
  }

  /** True the first time that the task has this to do. */
  isNew(key: string): boolean {
    return this.visited.size < this.visited.add(key).size;
  }
}

interface Entry {
  readonly task: Task;
  readonly process: Process;
}

/** Takes turns as Maude does: in a ring for `srewrite`, and the newest first for `dsrewrite`. */
export class Scheduler {
  private entries: Entry[] = [];
  private spawned: Entry[] = [];

  constructor(private readonly depthFirst: boolean) {}

  spawn(task: Task, process: Process): void {
    task.busy++;
    this.spawned.push({ task, process });
  }

  /** Runs until the task has ended. `watch` is called now and then. */
  async run(root: Task, watch: () => void): Promise<void> {
    let round: Entry[] = [];
    this.enqueue(undefined);
    for (let turn = 1; !root.ended; turn++) {
      if (turn % 1024 === 0) watch();
      if (!this.depthFirst && round.length === 0)
        [round, this.entries] = [this.entries.reverse(), []];
      const entry = (this.depthFirst ? this.entries : round).pop() as Entry;
      if (entry.task.ended) continue;
      const { done } = await entry.process.next();
      if (done) this.release(entry.task);
      this.enqueue(done ? undefined : entry);
    }
  }

  /** Ends a task, with all that works for it. */
  stop(task: Task): void {
    const stack = [task];
    for (let next = stack.pop(); next; next = stack.pop()) {
      next.ended = true;
      for (const child of next.children) stack.push(child);
    }
    task.parent?.children.delete(task);
    this.release(task.parent);
  }

  private release(start: Task | undefined): void {
    for (let task = start; task && !task.ended && --task.busy === 0; task = task.parent) {
      task.ended = true;
      task.outcomes.exhausted?.();
      task.parent?.children.delete(task);
    }
  }

  private enqueue(current: Entry | undefined): void {
    const { spawned } = this;
    if (current) spawned.push(current);
    for (const entry of this.depthFirst ? spawned.reverse() : spawned) this.entries.push(entry);
    this.spawned = [];
  }
}
