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
    this.ended = parent.ended;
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

const AT_ONCE = 1024;

/** Takes turns as Maude does: in a ring for `srewrite`, and the newest first for `dsrewrite`. */
export class Scheduler {
  private readonly entries: Entry[] = [];
  private spawned: Entry[] = [];

  constructor(private readonly depthFirst: boolean) {}

  spawn(task: Task, process: Process): void {
    task.busy++;
    this.spawned.push({ task, process });
  }

  /** How many processes are waiting for a turn. */
  get width(): number {
    return this.entries.length;
  }

  /** Runs for about that many turns, or until the task has ended. Gives how many it took. */
  async run(root: Task, turns: number): Promise<number> {
    let taken = 0;
    this.enqueue([]);
    while (taken < turns && !root.ended) {
      // Processes that take their turns together have their questions to Maude sent together.
      const due = this.depthFirst ? this.entries.splice(-1) : this.entries.splice(0, AT_ONCE);
      const done = await Promise.all(due.map((entry) => this.turn(entry)));
      this.enqueue(due.filter((_, i) => !done[i]));
      taken += due.length;
    }
    return taken;
  }

  /** Ends a task, with all that works for it. */
  stop(task: Task): void {
    if (task.ended) return;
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

  /** True if that was the process's last turn. */
  private async turn({ task, process }: Entry): Promise<boolean> {
    if (!task.ended && !(await process.next()).done) return false;
    this.release(task);
    return true;
  }

  private enqueue(survivors: readonly Entry[]): void {
    const next = [...this.spawned, ...survivors];
    for (const entry of this.depthFirst ? next.reverse() : next) this.entries.push(entry);
    this.spawned = [];
  }
}
