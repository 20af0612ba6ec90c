import { isLeaf } from '../../term/numerals.js';
import { elementsOf, foldTerm } from '../../term/store.js';
import type { Operator, Term } from '../../term/types.js';
import { indexIn, INITIAL, SUSPENDED, type Node, type Sublist } from '../../trace/node.js';
import type { Agenda } from '../backward/agenda.js';
import type { StartView } from './start-view.js';

/** How many nodes it looks at, and how large a term it builds, before it gives up. */
const [MOST_NODES, MOST_SYMBOLS] = [50_000, 1_000];

/** A term, or `undefined` for a value that cannot be written. */
type Written = Term | undefined;

/** What a node is written from, and how. */
interface Recipe {
  readonly edges: readonly Node[];
  combine(terms: readonly Term[]): Written;
}

const constant = (term: Written): Recipe => ({ edges: [], combine: () => term });
const sameAs = (edge: Node): Recipe => ({ edges: [edge], combine: ([term]) => term });

/**
 * Writes the value that an edge has in a sliced run as a term over the holes of state 0, where the
 * slice as it stands allows. Unlike naming a value for a guard, this keeps no further symbol.
 */
export class Quoter {
  /** True once a term has done without a rule step that the slice drops. */
  skippedStep = false;
  /** The calls that it wrote out with their holes, as the slice does not follow their steps. */
  readonly unevaluated: Node[] = [];
  private readonly terms = new Map<Node, Written>();
  private readonly sizes = new Map<Term, number>();

  constructor(
    private readonly agenda: Agenda,
    private readonly start: StartView,
  ) {}

  /** The node's own symbol over the values of its arguments. */
  call({ op, args, count }: Node): Written {
    const terms = args.map((arg) => this.value(arg));
    return terms.includes(undefined) ? undefined : this.make(op, terms as Term[], count);
  }

  value(root: Node): Written {
    const { terms } = this;
    const stack: { node: Node; recipes: Recipe[]; next: number }[] = [];
    const open = (node: Node): void => {
      // Until it is done it counts as unwritable, which ends the circle from a redex to its pieces.
      terms.set(node, undefined);
      if (terms.size <= MOST_NODES) stack.push({ node, recipes: this.recipesFor(node), next: 0 });
    };
    if (!terms.has(root)) open(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const [{ edges, combine }] = top.recipes;
      const edge = edges[top.next];
      if (edge && !terms.has(edge)) open(edge);
      else if (edge && terms.get(edge)) top.next++;
      else {
        const term = edge ? undefined : combine(edges.map((each) => terms.get(each) as Term));
        const fits = term && this.size(term) <= MOST_SYMBOLS;
        if (fits) terms.set(top.node, this.evaluated(top.node, term));
        if (fits && !term.ground && top.node.next && edges === top.node.args)
          this.unevaluated.push(top.node);
        top.recipes.shift();
        top.next = 0;
        if (fits || top.recipes.length === 0) stack.pop();
      }
    }
    return terms.get(root);
  }

  /** In symbols, a numeral as one. */
  size(term: Term): number {
    return foldTerm(term, this.sizes, (each, args) =>
      isLeaf(each) ? 1 : args.reduce((sum, size) => sum + size, 1),
    );
  }

  /** A term without holes has the value that it had in the real run, unless it does without a step. */
  private evaluated(node: Node, term: Term): Term {
    return term.ground && node.value && !this.skippedStep ? this.agenda.graph.termOf(node) : term;
  }

  /** The ways to write a node, the best first. */
  private recipesFor(node: Node): Recipe[] {
    const { marks, graph } = this.agenda;
    if (marks.isWhole(node)) return [constant(graph.termOf(node))];
    const result = node.next && marks.follows(node) ? [sameAs(node.next)] : [];
    if (node.origin?.kind === 'slot' && result.length > 0) return result;
    return [...result, this.asWritten(node)];
  }

  private asWritten(node: Node): Recipe {
    const { marks, graph } = this.agenda;
    const { origin, op, args, count } = node;
    const itself: Recipe = { edges: args, combine: (terms) => this.make(op, terms, count) };
    if (node.is(INITIAL)) return constant(this.start.termOf(node));
    if (node.is(SUSPENDED) || (op.assoc && op.identity && op.identitySide !== 'both'))
      return constant(undefined);
    switch (origin?.kind) {
      case 'slot':
        // The elements that a dropped step took from a list need not be there in a sliced run.
        return origin.old.origin?.kind === 'sublist'
          ? constant(undefined)
          : this.without(origin.old);
      case 'sublist':
        return origin.open ? this.rest(node, origin) : itself;
      case 'peel':
        return {
          edges: [origin.edge],
          combine: ([term]) =>
            term.op === op && term.count >= origin.skipped
              ? this.make(op, term.args, term.count - origin.skipped)
              : undefined,
        };
      case 'copy': {
        const maker = graph.steps[node.born - 1];
        if (origin.node.is(SUSPENDED) || maker?.kind !== 'rule' || args === origin.node.args)
          return constant(undefined);
        return marks.shown.has(node) || marks.keeps(maker) ? itself : this.without(origin.edge);
      }
      default:
        return itself;
    }
  }

  /** What a place holds when the step that changed it is dropped. */
  private without(old: Node): Recipe {
    this.skippedStep = true;
    return sameAs(old);
  }

  /** "All the rest" of a list is the list without the other elements, which must be in sight. */
  private rest({ op, size }: Node, origin: Sublist): Recipe {
    const { graph, refuter } = this.agenda;
    if (refuter.canChange(op)) return constant(undefined);
    const own = new Set(Array.from({ length: size }, (_, i) => indexIn(origin, i)));
    const others = graph.itemsOf(origin.node).filter((_, index) => !own.has(index));
    const before = typeof origin.indices === 'number' ? origin.indices : 0;
    const combine = ([list, ...taken]: readonly Term[]): Written => {
      const elements = [...elementsOf(op, list)];
      const remove = (at: number, term: Term): boolean =>
        elements[at] === term && elements.splice(at, 1).length > 0;
      const found = op.comm
        ? taken.every((term) => remove(elements.indexOf(term), term))
        : taken.slice(0, before).every((term) => remove(0, term)) &&
          taken
            .slice(before)
            .reverse()
            .every((term) => remove(elements.length - 1, term));
      return found ? this.make(op, elements, 1n) : undefined;
    };
    return { edges: [origin.edge, ...others], combine };
  }

  private make(op: Operator, args: readonly Term[], count: bigint): Written {
    return op.assoc && args.length === 0
      ? op.identity
      : this.agenda.graph.store.make(op, args, count);
  }
}
