import { subsort, type Sort } from '../term/types.js';
import type { Derivation } from '../trace/derivation.js';
import type { Graph } from '../trace/graph.js';
import {
  finalOf,
  isCollapsed,
  REGROUPED,
  SUSPENDED,
  UNTRIED,
  type Node,
  type Read,
  type Step,
} from '../trace/node.js';
import { readsIn } from '../why/absence.js';
import { Refuter } from '../why/refute.js';
import { beyondDeclarations, fillsPlace } from './forward/place-sorts.js';
import { ListWalk } from './list-walk.js';

const KINDS = [
  /** The node's step is taken, and so are those from there to its value. */
  'chain',
  /** The node has its symbol; `place`, that some one term stands there. */
  'symbol',
  'place',
  'whole',
  /** As the reads of the same names, but for the equations that could disturb the list. */
  'element',
  'nothingBefore',
  'nothingElse',
  /** No equation applies to the node, or takes element `index` out of the list. */
  'stuck',
  /** `stuck` for all the elements of a list. */
  'settled',
] as const;

type Kind = (typeof KINDS)[number];

/** Something that holds in a run, because other facts do. */
export type Fact = { readonly id: number } & (
  | { readonly kind: 'step'; readonly step: Step }
  | { readonly kind: Kind; readonly node: Node; readonly index: number }
);

/** What each read of a derivation rests on, one level at a time. Each fact is one object. */
export class Facts {
  private readonly graph: Graph;
  private readonly known = Object.fromEntries(KINDS.map((kind) => [kind, new Map()])) as Record<
    Kind,
    Map<Node, Fact[]>
  >;
  private readonly steps = new Map<Step, Fact>();
  private readonly lists: ListWalk<void>;
  private count = 0;
  private out: Fact[] = [];

  constructor(private readonly derivation: Derivation) {
    this.graph = derivation.graph;
    this.lists = new ListWalk<void>(this.graph, {
      read: (read) => this.read(read),
      part: () => true,
      single: (_, edge) => this.oneElement(edge),
      empty: (edge) => this.whole(edge),
    });
  }

  ofStep(step: Step): Fact {
    let fact = this.steps.get(step);
    if (!fact) this.steps.set(step, (fact = { id: this.count++, kind: 'step', step }));
    return fact;
  }

  ofReads(reads: readonly Read[]): Fact[] {
    this.out = [];
    for (const read of reads) this.read(read);
    return this.out;
  }

  /** What a step's match, its condition and the failure of its alternatives read. */
  readsOf(step: Step): Read[] {
    const own = [...step.reads, ...step.premises.flatMap(({ reads }) => reads)];
    return [
      ...own.flatMap((read) => beyondDeclarations(this.graph.theory, step, read) ?? []),
      ...readsIn(Refuter.of(this.derivation).whyNoAlternative(step)),
    ];
  }

  basisOf(fact: Fact): Fact[] {
    if (fact.kind === 'step') {
      const runs = fact.step.premises.flatMap(({ run }) => run?.steps ?? []);
      return [...this.ofReads(this.readsOf(fact.step)), ...runs.map((step) => this.ofStep(step))];
    }
    const { kind, node, index } = fact;
    if (kind === 'stuck') return this.ofReads(this.reasons(node, index));
    this.out = [];
    if (kind === 'chain') {
      this.pass(node);
      this.reach(node.next as Node, node.value as Node);
    } else if (kind === 'symbol' || kind === 'place') this.source(kind, node);
    else if (kind === 'whole') this.contents(node);
    else if (kind === 'element') this.lists.element(node, index);
    else if (kind === 'nothingBefore') this.lists.nothingBefore(node, index);
    else if (kind === 'nothingElse') this.lists.nothingElse(node);
    else for (let i = 0; i < node.size; i++) this.add('stuck', node, i);
    return this.out;
  }

  private add(kind: Kind, node: Node, index = 0): void {
    let facts = this.known[kind].get(node);
    if (!facts) this.known[kind].set(node, (facts = []));
    this.out.push((facts[index] ??= { id: this.count++, kind, node, index }));
  }

  private read(read: Read): void {
    const { edge } = read;
    if ('node' in read) this.reach(edge, read.node);
    switch (read.kind) {
      case 'symbol':
      case 'layers':
        return this.top(read.node);
      case 'element':
        return this.element(read.node, read.index);
      case 'nothingBefore':
        return this.add('nothingBefore', read.node, read.index);
      case 'nothingElse':
        return this.nothingElse(read.node);
      case 'some':
        return this.atLeast(read.node, 1);
      case 'oneElement':
        return this.oneElement(edge);
      case 'sort':
        return this.sort(edge, read.sort);
      default:
        this.whole(edge);
        if ('other' in read) this.whole(read.other);
    }
  }

  private pass(node: Node): void {
    if (!node.is(REGROUPED)) this.out.push(this.ofStep(node.step as Step));
  }

  private reach(edge: Node, target: Node): void {
    for (let node = edge; node !== target && node.next;) {
      const far = node.value !== undefined && node.value !== node;
      if (far) this.add('chain', node);
      else this.pass(node);
      node = far ? (node.value as Node) : node.next;
    }
  }

  /** Whether Maude tried equations on the node and found none. */
  private isStuck(node: Node): boolean {
    if ((node.next && !isCollapsed(node)) || node.is(UNTRIED | SUSPENDED)) return false;
    return node.value !== undefined && Refuter.of(this.derivation).canChange(node.op);
  }

  private reasons(node: Node, index: number): readonly Read[] {
    const refuter = Refuter.of(this.derivation);
    if (!node.op.assoc) return readsIn(refuter.stuck(node));
    const reads = refuter.survives(node, index, new Set());
    if (!refuter.mergesDuplicates(node.op)) return reads;
    return [...reads, { kind: 'whole', edge: this.graph.itemsOf(node)[index] }];
  }

  private top(node: Node, kind: 'symbol' | 'place' = 'symbol'): void {
    if (node.op.assoc) return this.atLeast(node, 2);
    this.add(kind, node);
    if (this.isStuck(node)) this.add('stuck', node);
  }

  private source(kind: 'symbol' | 'place', node: Node): void {
    const { origin, op, args } = node;
    if (origin?.kind === 'copy' || origin?.kind === 'peel') {
      this.reach(origin.edge, origin.node);
      this.top(origin.node, kind);
    }
    // The applications of an `iter` operator are one symbol, however many nodes they span.
    if (kind === 'symbol' && op.iter && finalOf(args[0]).op === op) {
      this.read({ kind, edge: args[0], node: finalOf(args[0]) });
    }
  }

  private oneElement(edge: Node): void {
    this.reach(edge, finalOf(edge));
    this.top(finalOf(edge), 'place');
  }

  private whole(edge: Node): void {
    this.reach(edge, finalOf(edge));
    this.add('whole', finalOf(edge));
  }

  private contents(node: Node): void {
    if (!node.op.assoc) this.top(node);
    else if (node.value) this.nothingElse(node);
    else this.add('symbol', node);
    for (const arg of node.args) this.whole(arg);
  }

  /** The top of a value gives it a sort if some declaration does so whatever the arguments are. */
  private sort(edge: Node, sort: Sort): void {
    const node = finalOf(edge);
    const { op } = node;
    const open = (domain: readonly Sort[]): number =>
      domain.filter((wanted, i) => fillsPlace(op, i, wanted)).length;
    const ranks = op.ranks.filter(({ range }) => subsort(range, sort));
    if (ranks.some(({ domain }) => open(domain) === domain.length)) {
      this.read({ kind: 'symbol', edge, node });
    } else this.whole(edge);
  }

  private element(list: Node, index: number): void {
    this.add('element', list, index);
    if (this.isStuck(list)) this.add('stuck', list, index);
  }

  private nothingElse(list: Node): void {
    this.add('nothingElse', list);
    if (this.isStuck(list)) this.add('settled', list);
  }

  /** The oldest elements stand for any, since the fewest steps had a hand in them. */
  private atLeast(list: Node, count: number): void {
    const items = this.graph.itemsOf(list);
    const order = items.map((_, i) => i).sort((a, b) => items[a].born - items[b].born);
    for (const index of order.slice(0, count)) {
      this.element(list, index);
      this.oneElement(items[index]);
    }
  }
}
