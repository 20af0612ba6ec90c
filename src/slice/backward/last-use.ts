import { repeatedly, type Pausable } from '../../pausable.js';
import type { Node, Read, Step } from '../../trace/node.js';
import type { Marks } from '../marks.js';
import type { Agenda } from './agenda.js';

/** Whether `LastUse` follows the step's variables, to learn which of them it had a use for. */
export const isFollowed = ({ graph, marks }: Agenda, step: Step): boolean =>
  step.statement !== undefined && step.tick < graph.sealedAt && marks.explains(step);

/**
 * Until when each argument is needed where it stands. Marks are on nodes, and the copies that a
 * statement makes of a variable are one node. After `f(X) => g(X, X)`, this tells that only the
 * first `X` is ever read.
 */
export class LastUse {
  private readonly marks: Marks;
  private readonly used: Node[] = [];
  private readonly pending: Node[] = [];
  private tick: number;

  constructor(private readonly agenda: Agenda) {
    this.marks = agenda.marks;
    this.tick = agenda.graph.sealedAt;
  }

  /** Goes over the steps, from the last to the first, unless that has been done. */
  find(): Pausable {
    const { agenda } = this;
    const { steps, watch } = agenda.graph;
    return repeatedly(() => {
      if (this.tick === 0) return false;
      const step = steps[--this.tick];
      if ((step.tick & 0x3fff) === 0) watch?.();
      if (isFollowed(agenda, step)) this.follow(step);
      return true;
    });
  }

  /** The last time at which a node's argument is needed there, or -1. */
  of(node: Node, index: number): number {
    const { marks } = this;
    const picked = marks.pickOf(node, index);
    return Math.max(picked, marks.named.of(node), node.op.assoc ? -1 : marks.inspected.of(node));
  }

  private follow(step: Step): void {
    const { reads, premises, redex, kind } = step;
    this.used.length = 0;
    const result = kind === 'equation' ? redex.next : step.contractum;
    if (result) this.gather(step, result, false);
    this.gatherRead(reads);
    for (const premise of premises) {
      for (const term of premise.terms) this.gather(step, term, true);
      this.gatherRead(premise.reads);
    }
    this.markArguments(step, reads);
    for (const premise of premises) this.markArguments(step, premise.reads);
  }

  /** Finds the variables in the parts of a term of the step that are needed later, or in `all`. */
  private gather({ bindings, tick, since }: Step, root: Node, all: boolean): void {
    const { used, pending, marks } = this;
    for (let node: Node | undefined = root; node; node = pending.pop()) {
      const { origin, args } = node;
      const bound = bindings.includes(node);
      if (bound) used.push(node);
      // A matching fragment may bind a variable to the very term that it was given.
      if (node.born < since || (all ? node.born !== root.born : bound)) continue;
      if (origin?.kind === 'slot') {
        if (marks.follows(node)) pending.push(node.next as Node);
      } else if (origin?.kind !== 'sublist') {
        for (let i = 0; i < args.length; i++)
          if (all || this.of(node, i) > tick) pending.push(args[i]);
      }
    }
  }

  private gatherRead(reads: readonly Read[]): void {
    for (const read of reads) {
      if (read.kind !== 'sort') this.used.push(read.edge);
      if ('other' in read) this.used.push(read.other);
    }
  }

  /** An argument of a matched symbol is in use, unless it went to a variable that is not. */
  private markArguments({ bindings, tick }: Step, reads: readonly Read[]): void {
    for (const read of reads) {
      if (read.kind !== 'symbol' || read.node.op.assoc) continue;
      const { args } = read.node;
      for (let i = 0; i < args.length; i++)
        if (!bindings.includes(args[i]) || this.used.includes(args[i]))
          this.mark(read.node, i, tick);
    }
  }

  /** So is the same argument of the nodes that this one is a copy of, back to the step that put it there. */
  private mark(copy: Node, index: number, time: number): void {
    const { marks } = this;
    for (let node = copy; marks.pick(node, index, time) && node.origin?.kind === 'copy';) {
      const arg = node.args[index];
      node = node.origin.node;
      if (arg !== node.args[index] && arg.origin?.kind === 'slot' && marks.follows(arg)) return;
    }
  }
}
