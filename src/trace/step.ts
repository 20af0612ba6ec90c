import { variablesOf } from '../term/store.js';
import { termsOf, type Fragment, type Statement } from '../term/theory.js';
import type { Operator, Sort } from '../term/types.js';
import type { Node } from './node.js';

/**
 * One fact about a term that a step relied on. `node` is where `edge` leads; a read of a part of a
 * term comes with reads of the path down to it.
 */
export type Read =
  /** The symbol on top. For a list: that it has two elements. */
  | { readonly kind: 'symbol'; readonly edge: Node; readonly node: Node }
  /** That an `iter` operator is applied at least `count` times. */
  | { readonly kind: 'layers'; readonly edge: Node; readonly node: Node; readonly count: bigint }
  /** That a list has this element; `gap`, that it has nothing just before it. */
  | {
      readonly kind: 'element' | 'gap';
      readonly edge: Node;
      readonly node: Node;
      readonly index: number;
    }
  /** That a list has its elements and no others; `some`, that it is not empty. */
  | { readonly kind: 'closed' | 'some'; readonly edge: Node; readonly node: Node }
  /** That the value is one element of a list of `op`: neither several nor none. */
  | { readonly kind: 'solid'; readonly edge: Node; readonly op: Operator }
  | { readonly kind: 'sort'; readonly edge: Node; readonly sort: Sort }
  /** The whole value; `test`, which Boolean it is, as a guard. */
  | { readonly kind: 'whole' | 'test'; readonly edge: Node }
  /** `same` and `differ` come from matching, `equal` and `unequal` from guards. */
  | {
      readonly kind: 'same' | 'differ' | 'equal' | 'unequal';
      readonly edge: Node;
      readonly other: Node;
    };

/** The states of a run of rules, and the steps between them. */
export interface Run {
  readonly states: readonly Node[];
  readonly steps: readonly Step[];
}

/** How one fragment of a condition was met. */
export interface Premise {
  readonly fragment: Fragment;
  /** The index of its first step. */
  readonly since: number;
  /** The fragment's terms as they were built; their chains are its sub-derivation. */
  readonly terms: readonly Node[];
  /** For a rewrite fragment. */
  readonly run?: Run;
  readonly reads: readonly Read[];
}

/** Where a rule applied. */
export interface Place {
  /** The state before the step. */
  readonly state: Node;
  /** Each node above the redex, with the index of the argument or element that leads on. */
  readonly path: readonly { readonly edge: Node; readonly node: Node; readonly index: number }[];
  /** The elements of the redex that the rule matched, if it left others alone. */
  readonly matched: readonly number[] | undefined;
}

export type StepKind = 'rule' | 'equation' | 'membership' | 'built-in' | 'memo' | 'axiom';

/** Why a step was taken: for the state itself, to decide a guard, or to answer a criterion. */
export type Purpose = 'state' | 'test' | 'condition' | 'probe';

/** The read of a node's own symbol, with all its elements if it is a list. */
export const shapeOf = (node: Node, edge = node): Read => ({
  kind: node.op.assoc ? 'closed' : 'symbol',
  edge,
  node,
});

/** As `shapeOf`, with all the node's own applications if it is an `iter` node. */
export const wholeShapeOf = (node: Node): Read =>
  node.op.iter ? { kind: 'layers', edge: node, node, count: node.count } : shapeOf(node);

export class Step {
  /** For a rule: what the redex became. */
  contractum: Node | undefined = undefined;

  constructor(
    /** Its index among all steps. The steps of its condition come before it. */
    readonly tick: number,
    readonly kind: StepKind,
    readonly purpose: Purpose,
    readonly redex: Node,
    private readonly stated: readonly Read[] | undefined,
    readonly statement: Statement | undefined,
    /** The edges bound to `variablesIn(statement)`. */
    readonly bindings: readonly (Node | undefined)[],
    readonly premises: readonly Premise[],
    /** For a rule. */
    readonly place: Place | undefined,
  ) {}

  /** The first step of its condition, or `tick`. */
  get since(): number {
    return this.premises.length > 0 ? this.premises[0].since : this.tick;
  }

  get reads(): readonly Read[] {
    if (this.stated) return this.stated;
    const { redex } = this;
    const reads = [shapeOf(redex)];
    for (const edge of redex.op.assoc ? (redex.items ?? redex.args) : redex.args)
      reads.push({ kind: 'whole', edge });
    return reads;
  }
}

const variableLists = new WeakMap<Statement, readonly Operator[]>();

export function variablesIn(statement: Statement): readonly Operator[] {
  let variables = variableLists.get(statement);
  if (!variables) {
    variables = variablesOf(
      statement.left,
      ...statement.condition.flatMap(termsOf),
      statement.right,
    );
    variableLists.set(statement, variables);
  }
  return variables;
}

/** The edges bound to the variables of one statement. */
export class Bindings {
  readonly edges: (Node | undefined)[];

  constructor(readonly variables: readonly Operator[]) {
    this.edges = new Array<Node | undefined>(variables.length).fill(undefined);
  }

  get(variable: Operator): Node | undefined {
    return this.edges[this.variables.indexOf(variable)];
  }

  set(variable: Operator, edge: Node | undefined): void {
    this.edges[this.variables.indexOf(variable)] = edge;
  }
}
