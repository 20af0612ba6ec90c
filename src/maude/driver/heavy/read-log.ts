import type { Statement } from '../../../term/theory.js';
import type { Sort, Substitution, Term } from '../../../term/types.js';
import type { ClosedCalls } from '../../../trace/replay/closed-calls.js';
import type { Event, EventTable } from '../../../trace/events.js';
import { TracedEvent } from '../../output/tracer.js';
import type { Specification } from '../../session/specification.js';
import type { Tracer } from '../driver.js';
import { CALL, RULE, type Copy } from './copy.js';

/** A rule that Maude applied, with some of its values; or a step of `counter`. */
export type Application = { readonly rule: Statement; readonly values: Substitution } | Event;

/**
 * Reads what the copy of a module prints. Maude's tracer adds the steps of closed operators that no
 * statement called: those on a stuck call, after a rule has rewritten one of its arguments.
 */
export class LogReader implements Tracer {
  readonly without = ['condition', 'substitution', 'mbs'] as const;
  readonly applications: Application[] = [];
  /** The last three lines, of which the tracer's are a title, a redex and an arrow. */
  private recent = ['', '', ''];

  constructor(
    private readonly spec: Specification,
    private readonly copy: Copy,
    private readonly closed: ClosedCalls,
    private readonly events: EventTable,
    /** Is told how many steps there have been, and may throw. */
    private readonly watch: (steps: number) => void,
  ) {}

  read(lines: readonly string[]): void {
    for (const line of lines) {
      const { recent } = this;
      if (recent[2] === '--->') this.traced([...recent, line]);
      else if (line.startsWith(CALL)) this.call(line.split('\t'));
      else if (line.startsWith(RULE)) this.rule(line.split('\t'));
      this.recent = [recent[1], recent[2], line];
    }
    this.watch(this.applications.length + this.closed.results.size + this.events.equations.size);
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
    this.applications.push({ rule, values: new Map(variables.map((v, i) => [v, values[i]])) });
  }

  private values(texts: readonly string[], kinds: readonly Sort[]): Term[] {
    return texts.map((text, i) => this.spec.terms.read(text, kinds[i]));
  }

  private traced(lines: readonly string[]): void {
    const [title] = lines;
    if (title.startsWith('(unlabeled rule')) return;
    const event = new TracedEvent(0, undefined, lines, this.spec.terms);
    if (title.startsWith('(built-in rule')) this.applications.push(event);
    else if (this.closed.closes(event.redex.op) && event.contractum() !== event.redex)
      this.events.addEquation(event);
  }
}
