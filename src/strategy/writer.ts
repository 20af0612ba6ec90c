import type { Theory } from '../term/theory.js';
import type { Term, Tree } from '../term/types.js';
import type { Event, EventTable } from '../trace/events.js';
import { Graph } from '../trace/graph.js';
import type { Node } from '../trace/node.js';
import { Evaluator } from '../trace/replay/evaluate.js';
import { Rewriter, siteAt, type Site } from '../trace/replay/rewrite.js';
import type { Action, RuleAction, Script } from '../trace/script.js';
import {
  fitsMerged,
  locate,
  mayReduce,
  plug,
  topOf,
  unreduced,
  widen,
  type Context,
} from './context.js';

/** A script, and the terms in it of which only Maude can say whether they are reduced. */
export interface Draft {
  readonly script: Script;
  readonly doubtful: readonly Term[];
}

type Control = Pick<RuleAction, 'scope' | 'given' | 'fragments' | 'call'> & {
  readonly opaque?: boolean;
};

const NO_CONTROL: Control = { scope: 0, given: [], fragments: [] };

/** Turns steps on subterms into actions on whole states, and works out what the steps give. */
export class ScriptWriter {
  readonly runs: Action[][] = [[]];
  private readonly doubtful = new Set<Term>();
  private readonly rewriter: Rewriter;

  constructor(
    readonly theory: Theory,
    events: EventTable,
    /** True if the focus is reduced even in a lazy argument. */
    readonly forced: boolean,
  ) {
    this.rewriter = new Rewriter(new Evaluator(new Graph(theory, events)));
    this.rewriter.evaluator.trusting = true;
  }

  /** What the term reduces to after the event at one of its sites. */
  outcome(term: Term, site: Site, event: Event): Term {
    return this.rewriter.outcome(term, { site, event });
  }

  canonical(tree: Tree): Term {
    return this.valueOf(this.rewriter.evaluator.builder.tree(tree));
  }

  /** The canonical form of an operator on canonical arguments. */
  reduced({ op, count }: Pick<Term, 'op' | 'count'>, args: readonly Term[]): Term {
    const { graph, builder } = this.rewriter.evaluator;
    if (!mayReduce(this.theory, op)) return graph.store.make(op, [...args], count);
    return this.valueOf(
      graph.node(
        op,
        args.map((arg) => builder.canonical(arg, 0)),
        count,
      ),
    );
  }

  /** Adds a step at a site of the focus, which then reduces to `result`. */
  step(
    run: number,
    context: Context,
    site: Site,
    event: Event,
    result: Term,
    control = NO_CONTROL,
  ): void {
    const { store } = this.theory;
    const located = locate(store, context, site, this.forced);
    this.runs[run].push({
      kind: 'rule',
      at: located.at,
      event: widen(store, event, located),
      ...control,
      opaque: control.opaque || !fitsMerged(event, located),
    });
    this.doubt(context, result);
  }

  /** As `step`, for a redex that `inner` places in the focus. */
  stepIn(
    run: number,
    context: Context,
    inner: Context,
    event: Event,
    result: Term,
    control: Control,
  ): void {
    const { store } = this.theory;
    const located = locate(store, inner, topOf(event.redex), this.forced);
    const site = siteAt(located.at, plug(store, inner, event.redex));
    const opaque = !fitsMerged(event, located);
    this.step(run, context, site, widen(store, event, located), result, { ...control, opaque });
  }

  /** Adds the reduction of a term that steps inside it have left as it is. */
  reduce(run: number, context: Context, term: Term, result: Term): void {
    const { at } = locate(this.theory.store, context, topOf(term), this.forced);
    this.runs[run].push({ kind: 'reduce', at });
    this.doubt(context, result);
  }

  finish(result: Term, external?: Term): Draft {
    const script: Script = { kind: 'script', runs: this.runs, result, external };
    return { script, doubtful: [...this.doubtful] };
  }

  private valueOf(node: Node): Term {
    const { evaluator } = this.rewriter;
    evaluator.drive(node);
    evaluator.graph.steps.length = 0;
    return evaluator.graph.termOf(node);
  }

  private doubt(context: Context, term: Term): void {
    const around = unreduced(this.theory, context, term);
    if (around) this.doubtful.add(around);
  }
}
