import { SortTable } from '../../term/sorts.js';
import type { Sort, Term } from '../../term/types.js';
import type { Derivation } from '../../trace/derivation.js';
import { asWritten, type Node } from '../../trace/node.js';

const cache = new WeakMap<Derivation, InitialState>();

/** State 0 as a tree, before any step. It is what the holes of a slice are cut from. */
export class InitialState {
  readonly root: Node;
  private readonly parents = new Map<Node, { readonly node: Node; readonly index: number }>();
  private readonly terms = new Map<Node, Term>();
  /** Without memberships, which a hole's sort must not rest on. */
  private readonly sorts = new SortTable();

  static of(derivation: Derivation): InitialState {
    let state = cache.get(derivation);
    if (!state) cache.set(derivation, (state = new InitialState(derivation)));
    return state;
  }

  private constructor(derivation: Derivation) {
    const nodes = [(this.root = derivation.rootOf(0))];
    for (const node of nodes) {
      node.args.forEach((arg, index) => {
        this.parents.set(asWritten(arg), { node, index });
        nodes.push(asWritten(arg));
      });
    }
    for (const node of nodes.reverse()) {
      const args = node.args.map((arg) => this.termOf(asWritten(arg)));
      this.terms.set(node, derivation.graph.store.make(node.op, args, node.count));
    }
  }

  parentOf(node: Node): { readonly node: Node; readonly index: number } | undefined {
    return this.parents.get(node);
  }

  termOf(node: Node): Term {
    return this.terms.get(node) as Term;
  }

  sortOf(term: Term): Sort {
    return this.sorts.of(term);
  }
}
