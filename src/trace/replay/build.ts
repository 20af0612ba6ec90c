import { isLeaf, isNumeral } from '../../term/numerals.js';
import { foldTerm, TermTable } from '../../term/store.js';
import type { Statement } from '../../term/theory.js';
import { isEager, type Operator, type Term, type Tree } from '../../term/types.js';
import type { Bindings } from '../bindings.js';
import { lasting, NONE, type Graph } from '../graph.js';
import { finalOf, INITIAL, SUSPENDED, UNTRIED, type Node } from '../node.js';

/** Whether an argument is left alone until equations have been tried on top. A branch is not. */
export function isLazy(op: Operator, index: number): boolean {
  if (!op.strategy || op.hook === 'BranchSymbol') return false;
  return !op.strategy.slice(0, op.strategy.indexOf(0)).includes(op.assoc ? 1 : index + 1);
}

/** Gives a node in a lazy argument its value. It is suspended unless nothing in it could be reduced. */
export function suspend(graph: Graph, node: Node): Node {
  const { op, args } = node;
  graph.settle(node);
  const inert = op.hook
    ? args.length === 0 || op.hook === 'SuccSymbol' || isNumeral(graph.ownTerm(node))
    : graph.theory.equationsFor(op).length === 0 && !graph.events.concerns(op);
  if (!inert || args.some((arg, i) => isEager(op, i) && finalOf(arg).is(SUSPENDED)))
    node.flags |= SUSPENDED;
  return node;
}

/** One node to make: a distinct subterm, after those it is made of. */
interface Instruction {
  readonly term: Term;
  readonly lazy: boolean;
  readonly key: number;
  readonly args: readonly number[];
}

const keyOf = (term: Term, lazy: boolean): number => term.id * 2 + (lazy ? 1 : 0);

function planFor(
  root: Term,
  rootLazy: boolean,
  partsOf: (term: Term) => readonly Term[],
): Instruction[] {
  const plan: Instruction[] = [];
  const places = new Map<number, number>();
  const stack: [Term, boolean][] = [[root, rootLazy]];
  while (stack.length > 0) {
    const [term, lazy] = stack[stack.length - 1];
    const key = keyOf(term, lazy);
    if (!places.has(key)) {
      const args = partsOf(term).map((arg, i): [Term, boolean] => [
        arg,
        lazy || isLazy(term.op, i),
      ]);
      const missing = args.filter((arg) => !places.has(keyOf(...arg)));
      for (const arg of missing) stack.push(arg);
      if (missing.length > 0) continue;
      places.set(key, plan.length);
      plan.push({ term, lazy, key, args: args.map((arg) => places.get(keyOf(...arg)) as number) });
    }
    stack.pop();
  }
  return plan;
}

/** Builds the nodes of terms. */
export class Builder {
  private readonly plans = new Map<Statement, Map<number, readonly Instruction[]>>();
  private readonly made: Node[] = [];
  private readonly edges: Node[] = [];
  private readonly values = new TermTable<Node>();

  constructor(private readonly graph: Graph) {}

  /**
   * An instance of part of a statement. Equal subterms are one node, as in Maude; `shared` extends
   * that to the statement's other parts.
   */
  instance(
    statement: Statement,
    term: Term,
    bindings: Bindings,
    lazy = false,
    shared?: Map<number, Node>,
  ): Node {
    const { graph, made, edges } = this;
    let plans = this.plans.get(statement);
    if (!plans) this.plans.set(statement, (plans = new Map<number, readonly Instruction[]>()));
    let plan = plans.get(keyOf(term, lazy));
    if (!plan) {
      // The nesting of a list matters only where Maude could reduce an inner group first.
      const partsOf = (part: Term): readonly Term[] =>
        (graph.events.concerns(part.op) && statement.groups.get(part)) || part.args;
      plans.set(keyOf(term, lazy), (plan = planFor(term, lazy, partsOf)));
    }
    for (let i = 0; i < plan.length; i++) {
      const { term: part, lazy: suspended, key, args } = plan[i];
      let node = part.op.role === 'variable' ? bindings.get(part.op) : shared?.get(key);
      if (!node) {
        for (let j = 0; j < args.length; j++) edges[j] = made[args[j]];
        node = graph.node(part.op, lasting(edges, args.length), part.count);
        if (suspended) suspend(graph, node);
        shared?.set(key, node);
      }
      made[i] = node;
    }
    return made[plan.length - 1];
  }

  /** A term with a node for each occurrence of a symbol, still to be evaluated. */
  tree(root: Tree, flags = 0): Node {
    const { graph } = this;
    // The results of built-ins, of which there are many, are mostly numbers and constants.
    if (flags === 0 && root.args.length === 0) return graph.node(root.op, NONE);
    if (flags === 0 && root.op.iter && root.args[0].args.length === 0 && !root.op.strategy) {
      return graph.node(root.op, [graph.node(root.args[0].op, NONE)], root.count);
    }
    return this.occurrences(root, isLazy, (node, lazy) => {
      node.flags |= flags;
      if (lazy) suspend(this.graph, node);
    });
  }

  /** State 0 of a run of rules, which is in canonical form already. */
  canonical(state: Term, flags = INITIAL): Node {
    const neverEvaluated = (op: Operator, i: number): boolean =>
      op.hook !== 'BranchSymbol' && !isEager(op, i);
    return this.occurrences(state, neverEvaluated, (node, lazy) => {
      node.flags |= flags;
      if (lazy) suspend(this.graph, node);
      else this.graph.settle(node);
    });
  }

  /**
   * A normal form that depends on nothing. Its parts are shared with every other such value, since
   * a heavy run returns nearly the same large values over and over.
   */
  value(root: Term): Node {
    const { graph, values } = this;
    const make = (term: Term): Node => {
      if (term.op.strategy || isLeaf(term)) return this.canonical(term, UNTRIED);
      const args = term.args.map((arg) => (isLeaf(arg) ? make(arg) : (values.get(arg) as Node)));
      const node = graph.node(term.op, args, term.count);
      node.flags |= UNTRIED;
      node.term = term;
      if (term.op.assoc) [node.items, node.size] = [args, args.length];
      return (node.value = node);
    };
    for (const arg of root.args) if (!values.has(arg)) foldTerm(arg, values, make);
    return make(root);
  }

  private occurrences(
    root: Tree,
    lazyAt: (op: Operator, index: number) => boolean,
    finish: (node: Node, lazy: boolean) => void,
  ): Node {
    const stack = [{ tree: root, lazy: false, parts: this.partsOf(root), args: [] as Node[] }];
    for (;;) {
      const { tree, lazy, parts, args } = stack[stack.length - 1];
      if (args.length < parts.length) {
        const part = parts[args.length];
        stack.push({
          tree: part,
          lazy: lazy || lazyAt(tree.op, args.length),
          parts: this.partsOf(part),
          args: [],
        });
        continue;
      }
      const node = this.graph.node(tree.op, args.length > 0 ? args.slice() : NONE, tree.count);
      finish(node, lazy);
      stack.pop();
      if (stack.length === 0) return node;
      stack[stack.length - 1].args.push(node);
    }
  }

  /** The nesting of a list matters only where Maude could reduce an inner group first. */
  private partsOf(tree: Tree): readonly Tree[] {
    if (!tree.op.assoc || this.graph.events.concerns(tree.op)) return tree.args;
    const parts: Tree[] = [];
    const stack = [tree];
    for (let next = stack.pop(); next; next = stack.pop()) {
      if (next.op !== tree.op) parts.push(next);
      else for (let i = next.args.length - 1; i >= 0; i--) stack.push(next.args[i]);
    }
    return parts;
  }
}
