import { compareTerms, printedArguments } from '../term/order.js';
import { elementsOf, foldTerm, TermTable } from '../term/store.js';
import { isEager, isFrozen, type Operator, type Term } from '../term/types.js';
import type { Event } from '../trace/events.js';
import { mismatch } from '../trace/replay/evaluate.js';
import { frameOf, mayReduce, plug, topOf, type Context } from './context.js';
import type { Draft, ScriptWriter } from './writer.js';

/** The operators that are declared `config`, `object`, `msg` and `portal`. */
export type ObjectSystem = Readonly<
  Record<'config' | 'object' | 'message' | 'portal', ReadonlySet<Operator>>
>;

/** What Maude said about a fair run. */
export interface FairRun {
  /** In canonical form. */
  readonly start: Term;
  readonly rules: readonly Event[];
  readonly result: Term;
  readonly bound: number;
  readonly gas: number;
  readonly objects: ObjectSystem;
  /** For `erewrite`: whether a message is one that would leave through a portal. */
  readonly isExternal?: ((message: Term) => boolean) | undefined;
}

/** A term whose arguments are being traversed. */
interface Visit {
  readonly term: Term;
  readonly context: Context;
  readonly lazy: boolean;
  readonly args: Term[];
  /** The argument that is being traversed. */
  index: number;
  changed: boolean;
}

/**
 * Finds where each step of `frewrite` was taken, by going through the state as Maude does: arguments
 * before their operator, each place with `gas` steps at most, and in a configuration one round of
 * deliveries for a step. A place takes the next event if it holds its redex.
 */
export class FairTraversal {
  private next = 0;
  private spent = 0;
  private external: Term | undefined;
  /** The whole state, once the run is over. */
  private end: Term | undefined;
  private readonly redexes: ReadonlySet<Term>;
  private readonly live = new TermTable<boolean>();

  constructor(
    private readonly writer: ScriptWriter,
    private readonly run: FairRun,
  ) {
    this.redexes = new Set(run.rules.map(({ redex }) => redex));
  }

  follow(): Draft {
    const { rules, result, start } = this.run;
    this.endIfDone(undefined, start);
    for (let state = start; !this.end;) {
      const taken = this.next;
      state = this.traverse(state);
      if (this.end || this.next > taken) continue;
      if (taken < rules.length || state !== result)
        throw mismatch(state, rules[taken]?.redex ?? result);
      this.end = state;
    }
    return this.writer.finish(this.end, this.external);
  }

  private traverse(state: Term): Term {
    const visit = (term: Term, context: Context, lazy: boolean): Visit => ({
      term,
      context,
      lazy,
      args: [...printedArguments(term)],
      index: -1,
      changed: false,
    });
    const stack = [visit(state, undefined, false)];
    for (;;) {
      const top = stack[stack.length - 1];
      const { term, args, context, lazy } = top;
      if (++top.index < args.length) {
        const { index } = top;
        if (isFrozen(term.op, index) || !this.isLive(args[index])) continue;
        const below = lazy || (term.op.hook !== 'BranchSymbol' && !isEager(term.op, index));
        stack.push(visit(args[index], frameOf(term, args, index, context), below));
        continue;
      }
      const taken = this.next;
      const result = this.rewrite(top.changed ? this.rebuild(top) : term, context, lazy);
      stack.pop();
      const parent = stack.at(-1);
      if (!parent || this.end) return result;
      parent.args[parent.index] = result;
      parent.changed ||= top.changed || this.next > taken;
    }
  }

  /** Whether a rule applies anywhere in the term at some time of the run. */
  private isLive(root: Term): boolean {
    const { live, redexes, run } = this;
    return (
      live.get(root) ??
      foldTerm<boolean>(
        root,
        live,
        (term, args) => redexes.has(term) || run.objects.config.has(term.op) || args.includes(true),
      )
    );
  }

  private rebuild({ term, args, context, lazy }: Visit): Term {
    const { writer } = this;
    const raw = writer.theory.store.make(term.op, [...args], term.count);
    if (lazy || !mayReduce(writer.theory, term.op)) return raw;
    const result = writer.reduced(term, args);
    writer.reduce(0, context, raw, result);
    this.endIfDone(context, result);
    return result;
  }

  private rewrite(start: Term, context: Context, lazy: boolean): Term {
    const { run } = this;
    let term = start;
    for (let gas = run.gas; gas > 0 && !this.end; gas--) {
      const taken = this.next;
      if (run.objects.config.has(term.op)) term = this.deliver(term, context);
      if (this.end) break;
      term = this.step(term, context, lazy) ?? term;
      if (this.next === taken) break;
      this.spent++;
      this.endIfDone(context, term);
    }
    return term;
  }

  /** Takes the next event, if the term is its redex. */
  private step(term: Term, context: Context, lazy: boolean): Term | undefined {
    const event = this.run.rules[this.next] as Event | undefined;
    if (event?.redex !== term) return undefined;
    this.next++;
    const result = lazy ? event.contractum() : this.writer.outcome(term, topOf(term), event);
    this.writer.step(0, context, topOf(term), event, result);
    return result;
  }

  /** One round: each object, in the order of their names, gets the messages that wait for it. */
  private deliver(configuration: Term, outer: Context): Term {
    const { writer, run } = this;
    const { store } = writer.theory;
    const { op } = configuration;
    const { object: objects, portal } = run.objects;
    const taken = this.next;
    let elements = printedArguments(configuration);
    const open = elements.some((element) => portal.has(element.op));
    const isNamed =
      (name: Term) =>
      (element: Term): boolean =>
        objects.has(element.op) && element.args[0] === name;
    for (const [name, queue] of this.queues(elements)) {
      let { object } = queue;
      for (const message of queue.messages) {
        if (!object) {
          if (!open || !run.isExternal?.(message)) continue;
          this.external = message;
          this.end = plug(store, outer, store.make(op, elements));
          return configuration;
        }
        const pair = store.make(op, [object, message]);
        const redex = writer.reduced(configuration, [object, message]);
        if (run.rules[this.next]?.redex !== redex || redex.op !== op) continue;
        const before = [...elements];
        for (const element of pair.args) before.splice(before.indexOf(element), 1);
        const context = { op, count: 1n, before, after: [], outer };
        if (redex !== pair) writer.reduce(0, context, pair, redex);
        const made = elementsOf(op, this.step(redex, context, false) as Term);
        object = made.find(isNamed(name));
        elements = [...before, ...made];
      }
    }
    if (this.next === taken) return configuration;
    const result = writer.reduced(configuration, elements);
    if (mayReduce(writer.theory, op)) writer.reduce(0, outer, store.make(op, elements), result);
    return result;
  }

  private queues(elements: readonly Term[]): [Term, { object?: Term; messages: Term[] }][] {
    const { object, message } = this.run.objects;
    const queues = new Map<Term, { object?: Term; messages: Term[] }>();
    for (const element of elements) {
      if (!object.has(element.op) && !message.has(element.op)) continue;
      const [name] = element.args;
      const queue = queues.get(name) ?? { messages: [] };
      queues.set(name, queue);
      if (object.has(element.op)) queue.object ??= element;
      else queue.messages.push(element);
    }
    return [...queues]
      .filter(([, { messages }]) => messages.length > 0)
      .sort(([a], [b]) => compareTerms(a, b));
  }

  /** A bounded run stops where it is. Any other goes on, to reduce the rest and to try the portal. */
  private endIfDone(context: Context, term: Term): void {
    const { rules, result, bound, isExternal } = this.run;
    if (this.next < rules.length || (isExternal && this.spent < bound)) return;
    if (plug(this.writer.theory.store, context, term) === result) this.end = result;
  }
}
