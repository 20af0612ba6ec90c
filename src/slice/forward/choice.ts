import { SliceError } from '../../errors.js';
import { isLeaf } from '../../term/numerals.js';
import { variablesOf } from '../../term/store.js';
import type { Operator, Term } from '../../term/types.js';
import { Bindings } from '../../trace/bindings.js';
import type { Derivation } from '../../trace/derivation.js';
import type { Graph } from '../../trace/graph.js';
import { finalOf, isCollapsed, UNTRIED, type Node } from '../../trace/node.js';
import { Explorer, Undecided } from '../../why/explore.js';
import { readsAt } from '../criteria.js';
import { nothingFound, statesOf, type Criterion } from '../slice.js';
import { StateViews } from '../state-view.js';
import { foldTree, type View } from '../view.js';
import { mayHoldList } from './place-sorts.js';

const MATCH_BUDGET = 20_000_000;

const isChosen = (variable: Operator): boolean => variable.name.startsWith('?');

/** The data that a forward slice starts from, each with the time from which it counts. */
export class Choice {
  /** The first state in which something is chosen. */
  first = Infinity;
  private readonly nodes = new Map<Node, number>();
  /** Lists of which a stretch is chosen, so that they could be longer or shorter. */
  private readonly extents = new Map<Node, number>();
  /** Chosen terms that a whole list could replace. An element of a list stays one element. */
  private readonly places = new Map<Node, number>();
  private readonly graph: Graph;
  /** The state in hand, as a tree of its own: the nodes of a reduction show only how it ended. */
  private readonly standsFor = new Map<Node, Node | undefined>();
  private readonly parents = new Map<Node, Node>();
  private time = 0;
  private picked = new Set<Node>();

  constructor(
    private readonly derivation: Derivation,
    criteria: readonly Criterion[],
  ) {
    this.graph = derivation.graph;
    const views = new StateViews(this.graph);
    for (const criterion of criteria) {
      if (criterion.kind === 'goal')
        throw new SliceError('bad-input', 'a forward slice needs a pattern or a position');
      const states = statesOf(derivation, criterion.state ?? 0);
      let root: Node | undefined;
      const found = states.filter((state) => {
        root = this.enter(state, views);
        const reads =
          criterion.kind === 'position' ? readsAt(this.graph, root, criterion.position) : undefined;
        if (reads) this.pick(reads[reads.length - 1].edge);
        if (criterion.kind === 'pattern') this.matchEverywhere(criterion.readings);
        return this.picked.size > 0;
      });
      if (found.length === 0)
        throw nothingFound(
          derivation,
          criterion,
          states[states.length - 1],
          this.graph.termOf(root as Node),
        );
      this.first = Math.min(this.first, found[0]);
    }
    this.standsFor.clear();
    this.parents.clear();
  }

  since(node: Node): number {
    // An empty list is chosen as the identity that it collapsed to.
    const empty = isCollapsed(node) && node.size === 0;
    return this.nodes.get(node) ?? (empty ? this.nodes.get(finalOf(node)) : undefined) ?? Infinity;
  }

  placeSince(node: Node): number {
    return this.places.get(node) ?? Infinity;
  }

  extentSince(list: Node): number {
    return Math.min(this.since(list), this.extents.get(list) ?? Infinity);
  }

  private enter(state: number, views: StateViews): Node {
    const { derivation, graph, standsFor } = this;
    const time = derivation.timeOf(state);
    // The condition of a reduction's next step is solved before that step is counted.
    this.time = Math.min(time, derivation.steps[state]?.since ?? time);
    this.picked = new Set();
    standsFor.clear();
    this.parents.clear();
    return foldTree<View, Node>(views.at(derivation.rootOf(state), time), (view, args) => {
      const node = graph.node(view.op, args, view.count);
      node.flags |= UNTRIED;
      node.value = node;
      if (view.op.assoc) node.size = args.length;
      standsFor.set(node, view.node);
      for (const arg of args) this.parents.set(arg, node);
      return node;
    });
  }

  private matchEverywhere(patterns: readonly Term[]): void {
    const nodes = [...this.standsFor.keys()];
    const inLiteral = new Set<Node>();
    for (const node of nodes.reverse()) {
      if (inLiteral.has(node) || isLeaf(this.graph.termOf(node)))
        for (const arg of node.args) inLiteral.add(arg);
      if (inLiteral.has(node)) continue;
      for (const pattern of patterns)
        if (pattern.op.kind === node.op.kind) this.match(pattern, node);
    }
  }

  /** Picks what each `?` stands for or, if there is none, what the pattern matched. */
  private match(pattern: Term, node: Node): void {
    const bound = new Bindings(variablesOf(pattern));
    const options = { budget: MATCH_BUDGET, matters: isChosen, exhaustive: false };
    const explorer = new Explorer(this.graph, bound, options);
    const marked = bound.variables.filter(isChosen);
    try {
      explorer.matchTop(pattern, node, () => {
        for (const variable of marked) this.pick(bound.get(variable) as Node);
        if (marked.length > 0) return false;
        if (!pattern.op.assoc || pattern.op !== node.op) this.pick(node);
        for (const read of explorer.trail)
          if (read.kind === 'element' && read.node === node) this.pick(node.args[read.index]);
        return false;
      });
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      throw new SliceError('limit', 'the pattern matches in too many ways to list');
    }
  }

  private pick(edge: Node): void {
    const parent = this.parents.get(edge);
    const single =
      parent &&
      (parent.op.assoc || !mayHoldList(this.graph.theory, parent.op, parent.args.indexOf(edge)));
    if (!single) this.note(this.places, edge);
    const stack = [edge];
    for (let node = stack.pop(); node; node = stack.pop()) {
      if (this.picked.has(node)) continue;
      this.picked.add(node);
      const { origin, args } = node;
      if (origin?.kind === 'peel') stack.push(origin.node);
      if (origin?.kind === 'sublist') {
        const list = origin.node;
        if (this.standsFor.has(list)) this.note(this.extents, list);
        else if (list.size === 0) stack.push(finalOf(list.args[0]));
      }
      this.note(this.nodes, node);
      for (const arg of args) stack.push(arg);
    }
  }

  private note(times: Map<Node, number>, stand: Node): void {
    const node = this.standsFor.get(stand);
    if (node) times.set(node, Math.min(this.time, times.get(node) ?? Infinity));
  }
}
