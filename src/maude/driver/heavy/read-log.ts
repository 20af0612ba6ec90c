import type { Statement } from '../../../term/theory.js';
import type { Operator, Sort, Substitution, Term } from '../../../term/types.js';
import type { ClosedCalls } from '../../../trace/replay/closed-calls.js';
import { unlessUndecided } from '../../../trace/replay/solve.js';
import { placed, type Event, type EventTable, type Solving } from '../../../trace/events.js';
import { TracedEvent } from '../../output/tracer.js';
import type { Specification } from '../../session/specification.js';
import type { Tracer } from '../driver.js';
import { CALL, RULE, type Copy } from './copy.js';

/** A rule that Maude applied, with some of its values. The replay has the solver find the others. */
export class LoggedRule implements Event {
  readonly order = 0;
  private solved: Event | undefined;

  constructor(
    readonly statement: Statement,
    readonly values: Substitution,
  ) {}

  placeAt(term: Term, solver: Solving | undefined): boolean {
    this.solved ??= unlessUndecided(() => solver?.application(this.statement, term, this.values));
    return this.solved?.redex === term;
  }

  get redex(): Term {
    return placed(this.solved).redex;
  }

  binding(variable: Operator): Term {
    return placed(this.solved).binding(variable);
  }

  contractum(): Term {
    return placed(this.solved).contractum();
  }
}

/**
 * Reads what the copy of a module prints. Maude's tracer adds the steps of closed operators that no
 * statement called: those on a stuck call, after a rule has rewritten one of its arguments.
 */
export class LogReader implements Tracer {
  readonly without = ['condition', 'substitution', 'mbs'] as const;
  /** The rules that were applied, and the steps of `counter`. */
  readonly rules: Event[] = [];
  /** For each `search` that found its solution, the rule that led there. */
  readonly solutions: (Event | undefined)[] = [];
  /** The last three lines, of which the tracer's are a title, a redex and an arrow. */
  private recent = ['', '', ''];

  constructor(
    private readonly spec: Specification,
    private readonly copy: Copy,
    readonly closed: ClosedCalls,
    readonly events: EventTable,
    /** Is told how many steps there have been, and may throw. */
    private readonly watch: (steps: number) => void,
  ) {}

  read(lines: readonly string[]): void {
    for (const line of lines) {
      const { recent } = this;
      if (recent[2] === '--->') this.traced([...recent, line]);
      else if (line.startsWith(CALL)) this.call(line.split('\t'));
      else if (line.startsWith(RULE)) this.rule(line.split('\t'));
      else if (line.startsWith('Solution 1 (')) this.solutions.push(this.rules.at(-1));
      this.recent = [recent[1], recent[2], line];
    }
    this.watch(this.rules.length + this.closed.results.size + this.events.equations.size);
  }

  private call([head, ...texts]: readonly string[]): void {
    const { op, kinds, count } = this.copy.calls[Number(head.slice(CALL.length))];
    const args = this.values(texts, [...kinds, op.kind]);
    const result = args.pop() as Term;
    this.closed.results.set(this.spec.theory.store.make(op, args, count), result);
  }

  private rule([head, ...texts]: readonly string[]): void {
    const rule = this.spec.theory.statements[Number(head.slice(RULE.length))];
    const variables = this.copy.shown(rule);
    const values = this.values(
      texts,
      variables.map(({ kind }) => kind),
    );
    this.rules.push(new LoggedRule(rule, new Map(variables.map((v, i) => [v, values[i]]))));
  }

  private values(texts: readonly string[], kinds: readonly Sort[]): Term[] {
    return texts.map((text, i) => this.spec.terms.read(text, kinds[i]));
  }

  private traced(lines: readonly string[]): void {
    const [title] = lines;
    if (title.startsWith('(unlabeled rule')) return;
    const event = new TracedEvent(0, undefined, lines, this.spec.terms);
    if (title.startsWith('(built-in rule')) this.rules.push(event);
    else if (this.closed.closes(event.redex.op) && event.contractum() !== event.redex)
      this.events.addEquation(event);
  }
}
