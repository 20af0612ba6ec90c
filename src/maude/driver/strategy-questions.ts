import type { Answers } from '../../strategy/oracle.js';
import type { Event } from '../../trace/events.js';
import type { Specification } from '../session/specification.js';
import type { TraceOption } from './driver.js';
import { unexpected } from './evaluate.js';
import { exchange } from './exchange.js';
import type { Recorder } from './record.js';
import { otherModulesExcluded } from './reflection.js';

const SEPARATOR = 'MAUDE-SLICE-NEXT';
/** How many times more answers are asked for whenever those at hand run out. */
const GROWTH = 8;

/** A command with a bound on its answers. */
export interface Question<T> {
  command(bound: number): string;
  read(answer: string): T[];
  /** How many answers to ask for at first. */
  readonly first: number;
}

/** Answers that Maude need not be asked for. */
export const certain = <T>(values: readonly T[]): Answers<T> => ({
  at: async (index) => values[index],
  trace: async () => [],
});

interface Waiting {
  readonly command: string;
  resolve(answer: string): void;
  reject(error: unknown): void;
}

/** Puts many small questions to Maude: each once, and those that arise together in one exchange. */
export class Questions {
  private readonly known = new Map<string, Answers<unknown>>();
  private waiting: Waiting[] = [];
  private busy = false;

  constructor(
    private readonly spec: Specification,
    private readonly recorder: Recorder | undefined,
  ) {}

  /** Sends the question now, unless one with that key has been. `pose` gives none if it has no answer. */
  ask<T>(key: string, pose: () => Question<T> | undefined): Answers<T> {
    let answers = this.known.get(key);
    if (!answers) {
      const question = pose();
      this.known.set(key, (answers = question ? this.answers(question) : certain([])));
    }
    return answers as Answers<T>;
  }

  private answers<T>({ command, read, first }: Question<T>): Answers<T> {
    const fetch = (bound: number): { bound: number; found: Promise<T[]> } => {
      const found = this.send(command(bound)).then(read);
      // The question is sent ahead of its turn, which may never come.
      found.catch(() => undefined);
      return { bound, found };
    };
    let batch = fetch(first);
    let traces: Map<number, Promise<readonly Event[]>> | undefined;
    return {
      async at(index) {
        for (;;) {
          const { bound, found } = batch;
          const values = await found;
          if (index < values.length || values.length < bound) return values[index];
          if (batch.bound === bound) batch = fetch(bound * GROWTH);
        }
      },
      trace: (count, rulesOnly) => {
        if (rulesOnly) return this.trace(command(count), ['eqs', 'mbs', 'builtin', 'condition']);
        traces ??= new Map();
        if (!traces.has(count)) traces.set(count, this.trace(command(count)));
        return traces.get(count) as Promise<readonly Event[]>;
      },
    };
  }

  private send(command: string): Promise<string> {
    if (!this.busy) setImmediate(() => void this.flush());
    this.busy = true;
    return new Promise((resolve, reject) => this.waiting.push({ command, resolve, reject }));
  }

  /** An exchange costs several times what a small command does. */
  private async flush(): Promise<void> {
    const { session, theory } = this.spec;
    const { waiting } = this;
    this.waiting = [];
    const separator = `\nparse ${SEPARATOR}:${theory.signature.kinds[0].name} .\n`;
    try {
      const text = await exchange(
        session.maude,
        waiting.map(({ command }) => command).join(separator),
      );
      const answers = text.split(new RegExp(`^\\S+: ${SEPARATOR}:\\S+$`, 'm'));
      if (answers.length !== waiting.length) throw unexpected('the steps of a strategy', text);
      waiting.forEach(({ resolve }, i) => resolve(answers[i]));
    } catch (error) {
      for (const { reject } of waiting) reject(error);
    }
    this.busy = this.waiting.length > 0;
    if (this.busy) setImmediate(() => void this.flush());
  }

  private async trace(
    command: string,
    without?: readonly TraceOption[],
  ): Promise<readonly Event[]> {
    const { recorder, spec } = this;
    const rules: Event[] = [];
    if (!recorder) return rules;
    await exchange(spec.session.maude, otherModulesExcluded(spec) + command, {
      without,
      read(lines) {
        recorder.read(lines);
        for (const event of recorder.reader.rules.splice(0)) rules.push(event);
      },
    });
    return rules;
  }
}
