import { printCondition } from '../term/print-statement.js';
import { isNumeral } from '../term/numerals.js';
import { ownSize, SizeTable } from '../term/syntax.js';
import type { Fragment } from '../term/theory.js';
import { changesState, type Derivation } from '../trace/derivation.js';
import { isCollapsed, type Node } from '../trace/node.js';
import type { Step } from '../trace/step.js';
import type { Marks } from './marks.js';
import { StateViews } from './state-view.js';

/** Characters other than white space, a hole as one. */
export interface Size {
  /** Every state of the trace. */
  readonly original: number;
  /** The states that are kept. */
  readonly sliced: number;
  readonly condition: number;
  /** `1 - sliced / original`. */
  readonly reduction: number;
}

/** A reduction with more steps than this is measured step by step, not state by state. */
export const MOST_STATES_MEASURED = 2_000;

const isInert = ({ args, next }: Node): boolean => !next && args.length === 0;

const originals = new WeakMap<Derivation, number>();

export function originalSize(derivation: Derivation): number {
  let total = originals.get(derivation);
  if (total !== undefined) return total;
  const { graph, lastState, equational } = derivation;
  total = 0;
  if (equational && lastState > MOST_STATES_MEASURED)
    total = new ReductionMeter(derivation).total();
  else {
    const [views, sizes] = [new StateViews(graph, undefined, false), new SizeTable()];
    for (let state = 0; state <= lastState; state++) {
      const root = derivation.rootOf(state);
      total += equational
        ? views.at(root, derivation.timeOf(state)).size
        : sizes.of(graph.termOf(root));
    }
  }
  originals.set(derivation, total);
  return total;
}

export function conditionSize(condition: readonly Fragment[]): number {
  if (condition.length === 0) return 0;
  const text = printCondition(condition, { variable: () => '_' }).replace(/\s/g, '');
  return text.length - (text.match(/[\uD800-\uDBFF]/g)?.length ?? 0);
}

/**
 * Adds up the states of a long reduction without building them: a step's state is its contractum
 * plus what stands around it. Parentheses that only disambiguate are not counted, and a subterm that
 * occurs twice is taken to be reduced in its first place alone.
 */
export class ReductionMeter {
  private readonly terms = new SizeTable();
  /** For each node, plus one: its size when it was made, and that of its value. */
  private readonly fresh: Float64Array;
  private readonly final: Float64Array;
  /** The nodes whose sizes are being worked out, and which size of each. */
  private readonly nodes: Node[] = [];
  private readonly dones: boolean[] = [];

  constructor(
    private readonly derivation: Derivation,
    private readonly marks?: Marks,
  ) {
    this.fresh = new Float64Array(derivation.graph.nodeCount);
    this.final = new Float64Array(derivation.graph.nodeCount);
  }

  total(): number {
    const { marks, derivation } = this;
    const root = derivation.rootOf(0);
    const visited = new Uint8Array(this.fresh.length);
    const [nodes, outsides] = [[root], [0]];
    let total = this.size(root, false);
    for (let node = nodes.pop(); node; node = nodes.pop()) {
      const outside = outsides.pop() as number;
      if (visited[node.id] || !node.value) continue;
      visited[node.id] = 1;
      const { args, next, step, origin } = node;
      if (next && (!marks || marks.follows(node))) {
        const counts =
          changesState(step as Step) &&
          origin?.kind !== 'slot' &&
          (!marks || marks.keeps(step as Step));
        if (counts)
          total +=
            outside +
            this.size(next, next.born < (step as Step).tick && this.wasDone(next, step as Step));
        nodes.push(next);
        outsides.push(outside);
      }
      if (
        args.every(isInert) ||
        origin?.kind === 'sublist' ||
        origin?.kind === 'slot' ||
        (marks && !marks.shown.has(node))
      )
        continue;
      let around = outside + this.size(node, false);
      // Only the total counts, so the arguments can be visited in any order.
      for (let i = 0; i < args.length; i++) {
        const arg = args[i];
        if (!this.isPending(arg, node) || (arg.args.length === 0 && !arg.next)) continue;
        around -= this.size(arg, false);
        nodes.push(arg);
        outsides.push(around);
        around += this.size(arg, arg.value !== undefined);
      }
    }
    return total;
  }

  private wasDone(node: Node, step: Step): boolean {
    return node.value !== undefined && (!node.step || node.step.tick < step.tick);
  }

  /** True for an argument that was made with its parent, and so had yet to be evaluated. */
  private isPending(arg: Node, parent: Node): boolean {
    return arg.born >= parent.born || !arg.value;
  }

  /** The size if it is known. If not, the node goes on the stack. */
  private ask(node: Node, done: boolean): number {
    const size = (done ? this.final : this.fresh)[node.id];
    if (size === 0 && this.nodes.push(node)) this.dones.push(done);
    return size - 1;
  }

  /** The size of a node as it was made or, if `done`, of its value. */
  private size(root: Node, rootDone: boolean): number {
    const known = (rootDone ? this.final : this.fresh)[root.id];
    if (known > 0) return known - 1;
    const { marks, fresh, final, nodes, dones } = this;
    const { graph } = this.derivation;
    this.ask(root, rootDone);
    while (nodes.length > 0) {
      const height = nodes.length;
      const node = nodes[height - 1];
      const done = dones[height - 1];
      const { op, args, next } = node;
      let size = 1;
      if (done && (!marks || marks.isWhole(node))) size = this.terms.of(graph.termOf(node));
      else if (next && (node.origin?.kind === 'slot' || (done && !isCollapsed(node)))) {
        if (!marks || marks.follows(node)) size = this.ask(next, done);
      } else if (marks && !marks.shown.has(node)) size = 1;
      else if (node.term && !next && isNumeral(node.term) && args.every((arg) => !arg.next)) {
        size = marks?.layers.has(node) ? 2 : this.terms.of(node.term);
      } else {
        let count = 0;
        let hidden = 0;
        size = 0;
        for (let i = 0; i < args.length; i++) {
          if (marks && op.assoc && marks.pickOf(node, i) < 0) hidden = 1;
          else if (++count)
            size += this.ask(
              args[i],
              args[i].value !== undefined && (done || !this.isPending(args[i], node)),
            );
        }
        size += hidden + Math.max(0, ownSize(op, count + hidden, node.count));
      }
      if (nodes.length > height) continue;
      (done ? final : fresh)[node.id] = size + 1;
      nodes.pop();
      dones.pop();
    }
    return (rootDone ? final : fresh)[root.id] - 1;
  }
}
