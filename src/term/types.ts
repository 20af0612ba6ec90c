/**
 * What is a term? This folder has sorts, operators and terms modulo their axioms, the statements of a
 * module, and how all of them are printed. It knows nothing of Maude's process or of runs.
 *
 *     store.make(union, [b, a]) === store.make(union, [a, b])   // `union` is `assoc comm`
 */

/** A sort, or the kind that holds a connected family of sorts and their error terms. */
export interface Sort {
  readonly id: number;
  /** `Nat`, or `[Nat]` for a kind. */
  readonly name: string;
  /** The sort's kind; a kind is its own. */
  readonly kind: Sort;
  /** Every sort at or above this one, the kind included. */
  readonly supersorts: ReadonlySet<Sort>;
}

/** One `op` line: an operator has several when it is overloaded on subsorts. */
export interface Rank {
  readonly domain: readonly Sort[];
  readonly range: Sort;
  readonly ctor: boolean;
}

export type IdentitySide = 'both' | 'left' | 'right';

/** What Maude's attributes say about an operator, whichever sorts it is used at. */
export interface Attributes {
  readonly assoc: boolean;
  readonly comm: boolean;
  readonly idem: boolean;
  readonly iter: boolean;
  readonly identitySide: IdentitySide | undefined;
  /** The `strat` attribute, ending in 0. Absent for the default, which is eager. */
  readonly strategy: readonly number[] | undefined;
  /** Arguments that rules may not rewrite, counted from 0. */
  readonly frozen: readonly number[];
  readonly precedence: number;
  /** The loosest precedence each argument may have without parentheses. */
  readonly gather: readonly number[];
  /** The `id-hook` of a built-in, such as `SuccSymbol`. */
  readonly hook: string | undefined;
  /** What the hook computes, such as `<=`; it survives a renaming of the operator. */
  readonly hookData: string | undefined;
}

/** An operator is its name and its kinds. Variables and literals are constant operators. */
export interface Operator extends Attributes {
  readonly id: number;
  readonly name: string;
  readonly role: 'symbol' | 'variable' | 'literal';
  /** The kinds of the arguments. */
  readonly domain: readonly Sort[];
  readonly kind: Sort;
  readonly ranks: readonly Rank[];
  /** The tokens of its syntax, with `_` for each argument; empty for prefix syntax. */
  readonly syntax: readonly string[];
  /** Its place in the order by which Maude sorts the arguments of commutative operators. */
  readonly order: number;
  /** True if its name alone does not tell a parser its kind. */
  readonly ambiguous: boolean;
  /** True for the constant that numerals count up from. */
  readonly zero: boolean;
  /** Set once, after the signature exists, since an identity is a term over it. */
  identity: Term | undefined;
}

/** What the printers walk: a term, or a slice of one. */
export interface Tree {
  readonly op: Operator;
  readonly args: readonly Tree[];
  /** How many times an `iter` operator is applied; 1 for any other. */
  readonly count: bigint;
}

/** A term modulo its operators' axioms. Terms are interned: equal means identical. */
export interface Term extends Tree {
  readonly id: number;
  /** Flat for an associative operator; ordered by `id` for a commutative one. */
  readonly args: readonly Term[];
  /** True if it has no variable. */
  readonly ground: boolean;
}

/** Maps variables to terms. */
export type Substitution = ReadonlyMap<Operator, Term>;

export const isKind = (sort: Sort): boolean => sort.kind === sort;

export const subsort = (lower: Sort, upper: Sort): boolean =>
  lower === upper || lower.supersorts.has(upper);

export const isVariable = (tree: Tree): boolean => tree.op.role === 'variable';

/** The value of Maude's `true` and `false`. Any other term has none. */
export const truthValue = ({ op: { hook } }: Pick<Tree, 'op'>): boolean | undefined =>
  hook === 'SystemTrue' ? true : hook === 'SystemFalse' ? false : undefined;

export const isTruth = (tree: Tree): boolean => truthValue(tree) !== undefined;

/** True for the operator with which Maude writes an object. */
export const isObject = (op: Operator): boolean => op.name === '<_:_|_>';

/** The declared sort of a variable. */
export const sortOfVariable = (variable: Operator): Sort => variable.ranks[0].range;

/** True if applying the operator can give a term with another symbol on top. */
export const collapses = (op: Operator): boolean => op.identity !== undefined || op.idem;

/** Whether equations evaluate the argument before they are tried at the top. */
export function isEager(op: Operator, index: number): boolean {
  if (op.hook === 'BranchSymbol') return index === 0;
  if (!op.strategy) return true;
  return op.strategy.includes(op.assoc ? 1 : index + 1);
}

export const isFrozen = (op: Operator, index: number): boolean =>
  op.frozen.length > 0 && (op.assoc || op.comm || op.frozen.includes(index));
