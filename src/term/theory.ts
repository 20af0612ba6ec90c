import type { Signature } from './signature.js';
import type { TermStore } from './store.js';
import { collapses, isVariable, type Operator, type Sort, type Term } from './types.js';

/** One conjunct of a condition. */
export type Fragment =
  | { readonly kind: 'equality'; readonly left: Term; readonly right: Term }
  | { readonly kind: 'sort'; readonly term: Term; readonly sort: Sort }
  | { readonly kind: 'match' | 'rewrite'; readonly term: Term; readonly pattern: Term };

/** An equation, rule or membership axiom. */
export interface Statement {
  readonly id: number;
  readonly kind: 'equation' | 'rule' | 'membership';
  readonly label: string | undefined;
  readonly left: Term;
  /** For a membership, the left-hand side again. */
  readonly right: Term;
  /** The sort that a membership gives. */
  readonly sort: Sort | undefined;
  readonly condition: readonly Fragment[];
  /** The arguments, as they were nested, of each list that it builds from smaller lists. */
  readonly groups: ReadonlyMap<Term, readonly Term[]>;
  readonly owise: boolean;
  readonly executable: boolean;
  /** Where the user wrote it. Absent for the statements of Maude's own library. */
  readonly source: StatementSource | undefined;
}

export interface StatementSource {
  /** Identifies the written statement; the instances of a parameterised one share it. */
  readonly tag: number;
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export function termsOf(fragment: Fragment): Term[] {
  if (fragment.kind === 'equality') return [fragment.left, fragment.right];
  return fragment.kind === 'sort' ? [fragment.term] : [fragment.term, fragment.pattern];
}

/** A flattened module: its signature, its statements, and the store for its terms. */
export class Theory {
  readonly signature: Signature;
  private readonly equations: StatementIndex;
  private readonly memberships: StatementIndex;
  private readonly rules: StatementIndex;

  constructor(
    readonly name: string,
    readonly store: TermStore,
    readonly statements: readonly Statement[],
  ) {
    this.signature = store.signature;
    const index = (kind: Statement['kind']): StatementIndex =>
      new StatementIndex(statements.filter((s) => s.kind === kind && s.executable));
    this.equations = index('equation');
    this.memberships = index('membership');
    this.rules = index('rule');
  }

  /** The equations that Maude tries on a term with `op` on top, in its order. */
  equationsFor(op: Operator): readonly Statement[] {
    return this.equations.for(op);
  }

  /** Whether `op` means what Maude's library says: the user has written no equation for it. */
  isLibrary(op: Operator): boolean {
    return this.equationsFor(op).every(({ source }) => !source);
  }

  membershipsFor(op: Operator): readonly Statement[] {
    return this.memberships.for(op);
  }

  rulesFor(op: Operator): readonly Statement[] {
    return this.rules.for(op);
  }
}

const NO_STATEMENTS: readonly Statement[] = [];

/** Statements of one kind, by the operators that they may apply to. */
class StatementIndex {
  /** Positions in `statements`: of those whose left-hand side has only one possible top, and of the others. */
  private readonly byTop = new Map<Operator, number[]>();
  private readonly loose: number[] = [];
  private readonly found: (readonly Statement[] | undefined)[] = [];

  constructor(private readonly statements: readonly Statement[]) {
    statements.forEach(({ left }, i) => {
      if (isVariable(left) || collapses(left.op)) this.loose.push(i);
      else if (!this.byTop.get(left.op)?.push(i)) this.byTop.set(left.op, [i]);
    });
  }

  for(op: Operator): readonly Statement[] {
    const { found } = this;
    while (found.length <= op.id) found.push(undefined);
    return (found[op.id] ??= this.find(op));
  }

  private find(op: Operator): readonly Statement[] {
    const { statements } = this;
    const loose = this.loose.filter((i) => mayHaveTop(statements[i].left, op));
    const all = [...(this.byTop.get(op) ?? []), ...loose].sort((a, b) => a - b);
    if (all.length === 0) return NO_STATEMENTS;
    return all.map((i) => statements[i]).sort((a, b) => Number(a.owise) - Number(b.owise));
  }
}

/** Whether an instance of `pattern` can have `op` on top, if need be by collapsing. */
function mayHaveTop(pattern: Term, op: Operator): boolean {
  if (pattern.op === op) return true;
  if (isVariable(pattern)) return pattern.op.kind === op.kind;
  if (!collapses(pattern.op)) return false;
  const { identity, idem } = pattern.op;
  const vanishes = (arg: Term): boolean =>
    idem ||
    (isVariable(arg) &&
      !!identity?.op.ranks.some((rank) => rank.range.supersorts.has(arg.op.ranks[0].range)));
  return pattern.args.some(
    (arg, i) => mayHaveTop(arg, op) && pattern.args.every((other, j) => j === i || vanishes(other)),
  );
}
