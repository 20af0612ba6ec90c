import type { Graph } from '../../trace/graph.js';
import {
  asWritten,
  isCollapsed,
  REGROUPED,
  type Node,
  type Read,
  type Step,
} from '../../trace/node.js';
import { printedOrder } from '../criteria.js';
import { StateViews } from '../state-view.js';
import { ANONYMOUS, holeView, isAnonymous, makeView, viewOfTerm, type View } from '../view.js';
import type { Choice } from './choice.js';
import type { Taint } from './taint.js';

/** A state cut in two. Each half has holes where the other has data. */
interface Halves {
  readonly affected: View;
  readonly spared: View;
}

interface Frame {
  readonly node: Node;
  readonly children: readonly { readonly edge: Node; readonly index: number }[];
  readonly done: Halves[];
}

/** Tells what is affected in a state from what is not. */
export class ForwardViews {
  readonly whole: StateViews;
  /** The tops of the affected subterms. */
  readonly tops = new WeakSet<View>();
  private time = 0;
  /** False amid a reduction, where a term may have yet to reach its value. */
  private settled = true;

  constructor(
    private readonly graph: Graph,
    private readonly choice: Choice,
    private readonly taint: Taint,
  ) {
    this.whole = new StateViews(graph);
  }

  at(root: Node, time: number, settled: boolean): Halves {
    [this.time, this.settled] = [time, settled];
    const stack: Frame[] = [];
    let result = this.start(root, false, stack);
    for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
      const { node, children, done } = frame;
      if (result) done.push(result);
      const child = children[done.length];
      if (child) result = this.start(child.edge, this.mayBeMissing(node, child.index), stack);
      else result = this.finish(stack.pop() as Frame);
    }
    return result as Halves;
  }

  private fails(read: Read): boolean {
    return this.taint.ofReads([read]) <= this.time;
  }

  private mayBeMissing(node: Node, index: number): boolean {
    const counted = node.op.assoc && (this.settled || node.origin?.kind === 'sublist');
    return counted && this.fails({ kind: 'element', edge: node, node, index });
  }

  private hole(node: Node, shows?: Node): View {
    return holeView(this.graph.theory.signature.variable(ANONYMOUS, node.op.kind), shows);
  }

  private start(edge: Node, missing: boolean, stack: Frame[]): Halves | undefined {
    const { time, taint, settled } = this;
    let [node, affected] = [edge, missing];
    for (; node.next && !isCollapsed(node) && (node.step as Step).tick < time; node = node.next)
      affected ||= !node.is(REGROUPED) && taint.ofStep(node.step as Step) <= time;
    const { op, origin } = node;
    if (!op.assoc) affected ||= this.fails({ kind: 'symbol', edge: node, node });
    else if (!settled && origin?.kind === 'copy') affected ||= taint.ofValue(origin.edge) <= time;
    if (affected || this.choice.since(node) <= time) {
      const view = { ...this.whole.at(edge, time) };
      this.tops.add(view);
      return { affected: view, spared: this.hole(node, node) };
    }
    if (settled && taint.ofValue(edge) > time)
      return { affected: this.hole(node, node), spared: this.whole.at(edge, time) };
    stack.push({ node, children: this.childrenOf(node), done: [] });
    return undefined;
  }

  private childrenOf(node: Node): Frame['children'] {
    const { graph } = this;
    if (node.op.assoc && this.settled) {
      const items = graph.itemsOf(node);
      return printedOrder(graph, node).map((index) => ({ edge: items[index], index }));
    }
    return node.args.map((arg, index) => ({ edge: this.time === 0 ? asWritten(arg) : arg, index }));
  }

  private finish({ node, done }: Frame): Halves {
    const { op, count } = node;
    const [affected, spared] = [done.map((arg) => arg.affected), done.map((arg) => arg.spared)];
    if (op.assoc) {
      const list = this.list(node, affected);
      return {
        affected: affected.every(isHole) ? this.hole(node, node) : list,
        spared: this.list(node, this.withRoom(node, spared)),
      };
    }
    return {
      affected: affected.every(isHole)
        ? this.hole(node, node)
        : makeView(op, affected, count, node),
      spared: makeView(op, spared, count, node),
    };
  }

  /** Adds a hole wherever a list could have had other elements, such as an affected step's input. */
  private withRoom(node: Node, elements: readonly View[]): readonly View[] {
    if (!this.settled || !node.op.identity) return elements;
    const room = (read: Read): View[] => (this.fails(read) ? [this.hole(node)] : []);
    if (node.op.comm) return [...elements, ...room({ kind: 'nothingElse', edge: node, node })];
    const before = (index: number): View[] =>
      room({ kind: 'nothingBefore', edge: node, node, index });
    return [...elements.flatMap((view, i) => [...before(i), view]), ...before(elements.length)];
  }

  /** Neighbouring holes fold into one, and in a multiset all are neighbours. */
  private list(node: Node, parts: readonly View[]): View {
    const { op } = node;
    const flat = parts.flatMap((part) =>
      part.op === op && !this.tops.has(part) ? part.args : part,
    );
    const ordered = op.comm
      ? [...flat.filter((part) => !isHole(part)), ...flat.filter(isHole)]
      : flat;
    const args = ordered.flatMap((part, i) => {
      if (!isHole(part)) return part;
      return i > 0 && isHole(ordered[i - 1]) ? [] : this.hole(node);
    });
    if (args.length > 1) return makeView(op, args, 1n, node);
    return args[0] ?? (op.identity ? viewOfTerm(op.identity, node) : this.hole(node));
  }
}

const isHole = (view: View): boolean => isAnonymous(view.op);
