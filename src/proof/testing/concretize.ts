import { isLeaf } from '../../term/numerals.js';
import { isLiteralFamily } from '../../term/signature.js';
import { SortTable } from '../../term/sorts.js';
import { subterms, variablesOf } from '../../term/store.js';
import { termsOf, type Theory } from '../../term/theory.js';
import {
  isVariable,
  sortOfVariable,
  type Operator,
  type Sort,
  type Substitution,
  type Term,
} from '../../term/types.js';
import { repeatedAttributes } from './well-formed.js';

const LITERALS: Readonly<Record<string, readonly string[]>> = {
  StringSymbol: ['""', '"z"', '"other"'],
  QuotedIdentifierSymbol: ["'z", "'other"],
  FloatSymbol: ['0.0', '-2.5', '9.5'],
};

/** Values larger than this are not taken apart for the pool, or put in other holes. */
const MOST_SUBTERMS = 2_000;

/** Makes other values for the holes of a slice. The same slice always gets the same ones. */
export class Concretizer {
  private readonly sorts = new SortTable();
  private readonly pool = new Map<Sort, Term[]>();
  private seed = 0x2545f491;

  /** `related` are terms whose parts are likely to matter: the slice's own, its first state first. */
  constructor(
    private readonly theory: Theory,
    private readonly witness: Substitution,
    private readonly related: readonly Term[],
  ) {
    const { store, signature, statements } = theory;
    const constants = signature.operators.flatMap((op) => {
      if (isLiteralFamily(op))
        return (LITERALS[op.hook as string] ?? []).map((text) => signature.literal(op, text));
      const plain = op.role === 'symbol' && op.domain.length === 0 && op.hook !== 'CounterSymbol';
      return plain && theory.equationsFor(op).length === 0 ? [op] : [];
    });
    const patterns = statements.flatMap((s) =>
      s.source ? [...s.left.args, ...s.condition.flatMap(termsOf)] : [],
    );
    const parts = subterms(...related, ...witness.values()).slice(0, MOST_SUBTERMS);
    const ground = new Set<Term>(constants.map((op) => store.constant(op)));
    for (const term of [...parts, ...subterms(...patterns)]) {
      if (!isVariable(term) && term.args.every((arg) => ground.has(arg))) ground.add(term);
    }
    for (const term of [...ground]) for (const near of this.neighbours(term)) ground.add(near);
    for (const term of ground) this.add(term);
    // Instances of the patterns that statements look for are what would make another one apply.
    for (const pattern of subterms(...patterns)) {
      const instance =
        !isVariable(pattern) &&
        theory.equationsFor(pattern.op).length === 0 &&
        this.instance(pattern);
      if (instance && !ground.has(instance)) this.add(instance);
    }
  }

  /** Up to `count` substitutions that differ from the witness: first in one hole, then in several. */
  generate(count: number): Substitution[] {
    const holes = [...this.witness.keys()];
    const seen = new Set([this.keyOf(this.witness)]);
    const found: Substitution[] = [];
    const repeats = (values: Substitution): number =>
      repeatedAttributes(this.theory.store.substitute(this.related[0], values));
    const allowed = repeats(this.witness);
    const order = holes
      .map((hole) => ({ hole, rank: this.below(1 << 20) }))
      .sort((a, b) => a.rank - b.rank);
    for (
      let attempt = 0;
      holes.length > 0 && attempt < 6 * count && found.length < count;
      attempt++
    ) {
      const values = new Map(this.witness);
      const extra = attempt % 4 === 3 ? 1 + this.below(Math.min(holes.length, 4)) : 0;
      const changed = [
        order[attempt % holes.length].hole,
        ...Array.from({ length: extra }, () => this.pick(holes) as Operator),
      ];
      for (const hole of changed) {
        const value = this.vary(values.get(hole) as Term, sortOfVariable(hole));
        if (value && this.sorts.has(value, sortOfVariable(hole))) values.set(hole, value);
      }
      const key = this.keyOf(values);
      if (!seen.has(key) && repeats(values) <= allowed) found.push(values);
      seen.add(key);
    }
    return found;
  }

  private keyOf(values: Substitution): string {
    return [...values.values()].map(({ id }) => id).join(' ');
  }

  private add(term: Term): void {
    const terms = this.pool.get(term.op.kind);
    if (terms) terms.push(term);
    else this.pool.set(term.op.kind, [term]);
  }

  private instance(pattern: Term): Term | undefined {
    const values = new Map<Operator, Term>();
    for (const variable of variablesOf(pattern)) {
      const value = this.any(sortOfVariable(variable));
      if (!value) return undefined;
      values.set(variable, value);
    }
    return this.theory.store.substitute(pattern, values);
  }

  private neighbours(term: Term): Term[] {
    const { store, signature } = this.theory;
    const { op, args, count } = term;
    if (op.iter) return [count - 1n, count + 1n].map((n) => store.make(op, args, n));
    if (!op.zero) return [];
    const ofKind = (hook: string): Operator | undefined =>
      signature.hooked(hook).find(({ kind }) => kind === op.kind);
    const [successor, minus] = [ofKind('SuccSymbol') as Operator, ofKind('MinusSymbol')];
    const positive = [1n, 2n, 7n].map((n) => store.make(successor, [term], n));
    return minus ? [...positive, store.make(minus, [positive[1]])] : positive;
  }

  private any(sort: Sort): Term | undefined {
    return this.pick((this.pool.get(sort.kind) ?? []).filter((term) => this.sorts.has(term, sort)));
  }

  /** Another value, or this one with a change somewhere inside. */
  private vary(value: Term, sort: Sort): Term | undefined {
    const { store, signature } = this.theory;
    const path: { term: Term; index: number }[] = [];
    let term = value;
    while (!isLeaf(term) && path.length < 50 && this.below(3) > 0) {
      const index = this.below(term.args.length);
      path.push({ term, index });
      term = term.args[index];
    }
    const wanted = path.length === 0 ? sort : this.sorts.of(term);
    const lists = signature.operators.filter(
      (op) => op.assoc && !op.hook && op.kind === wanted.kind && op.ranks[0].range.name !== 'Bool',
    );
    const list = this.below(2) === 0 ? (term.op.assoc ? term.op : this.pick(lists)) : undefined;
    const looser = this.pick([...wanted.supersorts].filter((s) => s !== wanted.kind));
    const other = this.any(path.length === 0 ? sort : (looser ?? wanted));
    let changed =
      list && other && store.make(list, this.below(2) === 0 ? [term, other] : [other, term]);
    if (term.op.assoc && this.below(3) === 0)
      changed = store.make(term.op, term.args.toSpliced(this.below(term.args.length), 1));
    if (!changed || (path.length === 0 && !this.sorts.has(changed, sort))) changed = other;
    for (const { term: parent, index } of path.reverse()) {
      changed &&= store.make(parent.op, parent.args.with(index, changed), parent.count);
    }
    return changed;
  }

  private pick<T>(items: readonly T[]): T | undefined {
    return items[this.below(items.length)];
  }

  /** A xorshift generator. */
  private below(bound: number): number {
    this.seed ^= this.seed << 13;
    this.seed ^= this.seed >>> 17;
    this.seed ^= this.seed << 5;
    return (this.seed >>> 1) % Math.max(1, bound);
  }
}
