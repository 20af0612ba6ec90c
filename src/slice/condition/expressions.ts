import { eachOf, type Pausable } from '../../pausable.js';
import { isNumeral } from '../../term/numerals.js';
import { isVariable, type Operator, type Term } from '../../term/types.js';
import { NONE } from '../../trace/graph.js';
import { BOUND, INITIAL, type Node } from '../../trace/node.js';
import type { Agenda } from '../backward/agenda.js';
import { peelSource } from '../backward/naming.js';
import { OPAQUE } from '../marks.js';
import { neededSort } from '../view.js';
import type { StartView } from './start-view.js';

/** A value that the condition computes once and then calls by a name. */
export interface Definition {
  readonly variable: Operator;
  readonly term: Term;
}

/** A term this small is clearer written out than named, and no condition grows much by it. */
const isShallow = ({ args }: Term): boolean =>
  args.length <= 2 &&
  args.every((arg) => arg.args.length === 0 || (arg.op.iter && arg.args[0].args.length === 0));

/** Writes the values that a slice names as terms over the holes of state 0. */
export class Expressions {
  private readonly terms = new Map<Node, Term>();

  private readonly uses = new Map<Node, number>();
  private readonly bound = new Set<Node>();
  private readonly definitions = new Map<Term, Term>();
  private fresh: Definition[] = [];

  constructor(
    private readonly agenda: Agenda,
    private readonly start: StartView,
  ) {}

  /** `roots` are the edges that guards speak of; `passing` ones do not count as a use. */
  *countUses(roots: readonly Node[], passing: readonly Node[]): Pausable {
    const pending: Node[] = [];
    const use = (edge: Node, weight: number): void => {
      const node = this.resolve(edge);
      if (!this.uses.has(node)) pending.push(node);
      this.uses.set(node, (this.uses.get(node) ?? 0) + weight);
      if (edge.is(BOUND) && weight > 0) this.bound.add(node);
    };
    yield* eachOf(roots, (edge) => use(edge, 1));
    yield* eachOf(passing, (edge) => use(edge, 0));
    yield* eachOf(pending, (node) => {
      for (const edge of this.operands(node)) use(edge, 1);
    });
  }

  /** The node that an edge is called after. */
  resolve(edge: Node): Node {
    const { marks } = this.agenda;
    let node = edge;
    while (
      node.next &&
      marks.follows(node) &&
      !node.is(INITIAL) &&
      !marks.is(node, OPAQUE) &&
      !marks.isWhole(node)
    ) {
      node = node.next;
    }
    return node;
  }

  of(edge: Node): Term {
    const { terms } = this;
    const root = this.resolve(edge);
    const stack = [root];
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      const operands = terms.has(node) ? NONE : this.operands(node).map((arg) => this.resolve(arg));
      const height = stack.length;
      for (const operand of operands) if (!terms.has(operand)) stack.push(operand);
      if (stack.length > height) continue;
      stack.pop();
      if (!terms.has(node))
        terms.set(
          node,
          this.express(
            node,
            operands.map((operand) => terms.get(operand) as Term),
          ),
        );
    }
    return terms.get(root) as Term;
  }

  /** The term of a node that `of` has met. */
  known(node: Node): Term | undefined {
    return this.terms.get(node);
  }

  /** The definitions made since the last call, each after those it uses. */
  takeDefinitions(): readonly Definition[] {
    const { fresh } = this;
    if (fresh.length > 0) this.fresh = [];
    return fresh.length > 0 ? fresh : NONE;
  }

  private operands(node: Node): readonly Node[] {
    if (node.is(INITIAL) || this.agenda.marks.isWhole(node)) return NONE;
    return node.origin?.kind === 'peel' && !this.agenda.marks.is(node, OPAQUE)
      ? [peelSource(node).node]
      : node.args;
  }

  private express(node: Node, operands: readonly Term[]): Term {
    const { graph, marks } = this.agenda;
    const { store } = graph;
    if (marks.isWhole(node)) return graph.termOf(node);
    let term: Term;
    if (node.is(INITIAL)) term = this.start.termOf(node) as Term;
    else if (node.origin?.kind !== 'peel') term = store.make(node.op, operands, node.count);
    else if (operands[0].ground) return graph.termOf(node);
    else term = store.make(node.op, operands[0].args, operands[0].count - peelSource(node).skipped);
    if (term.ground) return graph.termOf(node);
    if (isVariable(term) || term.op.iter || isNumeral(term)) return term;
    const uses = this.uses.get(node) ?? 0;
    const computed = node.next !== undefined && !node.is(INITIAL);
    const worthAName = computed ? uses > 1 || this.bound.has(node) : uses > 1 && !isShallow(term);
    if (!worthAName) return term;
    let name = this.definitions.get(term);
    if (!name) {
      const sort = neededSort(marks, node, node.op.kind);
      const variable = graph.theory.signature.variable(`#d${this.definitions.size + 1}`, sort);
      this.definitions.set(term, (name = store.constant(variable)));
      this.fresh.push({ variable, term });
    }
    return name;
  }
}
