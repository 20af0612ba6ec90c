import { capacityOf, isCollector } from '../../term/lists.js';
import type { SortTable } from '../../term/sorts.js';
import { elementsOf } from '../../term/store.js';
import type { Theory } from '../../term/theory.js';
import {
  collapses,
  isVariable,
  sortOfVariable,
  type Operator,
  type Term,
} from '../../term/types.js';
import { printedArguments } from '../../term/order.js';
import { Undecided } from '../graph.js';

/** Is called with a match in place. It returns true to accept it, which ends the search. */
type Accept = () => boolean;

/** Puts a term in the place of the part of the subject that a left-hand side matched. */
export type Context = (part: Term) => Term;

/** How many ways to split a list are tried before the match is given up. */
const MOST_SPLITS = 100_000;
/** So many elements are found faster by looking for each than by counting. */
const FEW = 8;

/** Matches patterns against terms modulo their axioms. It recurses on the pattern only. */
export class Matcher {
  private splits = 0;

  constructor(
    private readonly theory: Theory,
    private readonly sorts: Pick<SortTable, 'has'>,
    /** Variables that have a value here keep it. An accepted match stays here. */
    readonly values = new Map<Operator, Term>(),
  ) {}

  /** As `match`, for a left-hand side, which may match only part of a list or of an `iter` term. */
  matchTop(pattern: Term, term: Term, accept: (context: Context) => boolean): boolean {
    const { store } = this.theory;
    const { op } = term;
    const within = (before: readonly Term[], after: readonly Term[]): boolean =>
      term.args.length - before.length - after.length >= 2 &&
      accept((part) => store.make(op, [...before, part, ...after]));
    if (pattern.op === op && op.assoc && op.comm)
      return this.multiset(op, this.inOrder(pattern), printedArguments(term), (rest) =>
        within(rest, []),
      );
    if (pattern.op === op && op.assoc) {
      return term.args.some((_, start) =>
        this.sequence(op, pattern.args, term.args, start, (end) =>
          within(term.args.slice(0, start), term.args.slice(end)),
        ),
      );
    }
    const spare = pattern.op === op && op.iter ? term.count - pattern.count : 0n;
    for (let outer = 0n; outer < spare; outer++) {
      this.split();
      const part = store.make(op, term.args, term.count - outer);
      if (this.match(pattern, part, () => accept((result) => store.make(op, [result], outer))))
        return true;
    }
    const innermost = spare > 0n ? store.make(op, term.args, pattern.count) : term;
    return this.match(pattern, innermost, () =>
      accept((result) => (spare > 0n ? store.make(op, [result], spare) : result)),
    );
  }

  match(pattern: Term, term: Term, accept: Accept): boolean {
    const { op, args } = pattern;
    if (pattern.ground) return pattern === term && accept();
    if (op.role === 'variable') return this.bind(op, term, accept);
    if (op.assoc) {
      const elements = term.op === op ? printedArguments(term) : elementsOf(op, term);
      return op.comm
        ? this.multiset(op, this.inOrder(pattern), elements, undefined, accept)
        : this.sequence(op, args, elements, 0, undefined, accept);
    }
    if (op.iter) {
      if (term.op !== op || term.count < pattern.count) return false;
      const inner = this.theory.store.make(op, term.args, term.count - pattern.count);
      return this.match(args[0], inner, accept);
    }
    const on = (terms: readonly Term[]): boolean => this.each(args, terms, 0, accept);
    if (term.op === op) {
      const parts = printedArguments(term);
      if (on(parts) || (op.comm && parts[0] !== parts[1] && on(parts.toReversed()))) return true;
    }
    if (!collapses(op)) return false;
    const { identity, identitySide } = op;
    return (
      (!!identity && identitySide !== 'right' && on([identity, term])) ||
      (!!identity && identitySide !== 'left' && on([term, identity])) ||
      (op.idem && on([term, term]))
    );
  }

  private each(
    patterns: readonly Term[],
    terms: readonly Term[],
    at: number,
    accept: Accept,
  ): boolean {
    if (at === patterns.length) return accept();
    return this.match(patterns[at], terms[at], () => this.each(patterns, terms, at + 1, accept));
  }

  private bind(variable: Operator, term: Term, accept: Accept): boolean {
    const { values } = this;
    const earlier = values.get(variable);
    if (earlier) return earlier === term && accept();
    if (!this.sorts.has(term, sortOfVariable(variable))) return false;
    values.set(variable, term);
    if (accept()) return true;
    values.delete(variable);
    return false;
  }

  /** The elements of a multiset pattern, those that leave the least choice first. */
  private inOrder({ op, args }: Term): Term[] {
    const freedom = (arg: Term): number =>
      arg.ground ? 0 : !isVariable(arg) ? 1 : isCollector(this.theory, op, arg) ? 3 : 2;
    return args.toSorted((a, b) => freedom(a) - freedom(b));
  }

  private collects(op: Operator, pattern: Term): boolean {
    return isCollector(this.theory, op, pattern) && !this.values.has(pattern.op);
  }

  /** Binds a collector to some elements of a list of `op`. */
  private collect(op: Operator, pattern: Term, taken: readonly Term[], accept: Accept): boolean {
    this.split();
    const { many, none } = capacityOf(this.theory, op, sortOfVariable(pattern.op));
    if (taken.length === 0 ? !none : taken.length > 1 && !many) return false;
    return this.bind(pattern.op, this.theory.store.make(op, taken), accept);
  }

  /** With `extension`, elements may be left over, and it is given them. */
  private multiset(
    op: Operator,
    patterns: readonly Term[],
    elements: readonly Term[],
    extension: ((rest: readonly Term[]) => boolean) | undefined,
    accept?: Accept,
  ): boolean {
    if (patterns.length === 0)
      return extension ? extension(elements) : elements.length === 0 && (accept as Accept)();
    const [pattern, ...others] = patterns;
    const goOn = (rest: readonly Term[] | undefined): boolean =>
      !!rest && this.multiset(op, others, rest, extension, accept);
    const value = isVariable(pattern) && this.values.get(pattern.op);
    if (value) return goOn(without(elements, elementsOf(op, value)));
    if (!this.collects(op, pattern)) {
      return elements.some(
        (element, i) =>
          element !== elements[i - 1] &&
          this.match(pattern, element, () => goOn(elements.toSpliced(i, 1))),
      );
    }
    const take = (taken: readonly Term[]): boolean =>
      this.collect(op, pattern, taken, () => goOn(without(elements, taken)));
    if (others.length === 0 && !extension) return take(elements);
    const copies = patterns.filter((other) => other === pattern).length;
    const available = copies === 1 ? elements : everyNth(elements, copies);
    // The last collector takes as much as it can, as in Maude; the others as little.
    const last = copies === patterns.length;
    for (let i = 0; i <= available.length; i++)
      for (const taken of choices(available, last ? available.length - i : i))
        if (take(taken)) return true;
    return false;
  }

  /** With `extension`, the match may stop before the list does, and it is told where. */
  private sequence(
    op: Operator,
    patterns: readonly Term[],
    elements: readonly Term[],
    start: number,
    extension: ((end: number) => boolean) | undefined,
    accept?: Accept,
  ): boolean {
    if (patterns.length === 0)
      return extension ? extension(start) : start === elements.length && (accept as Accept)();
    const [pattern, ...others] = patterns;
    const goOn = (end: number): boolean =>
      this.sequence(op, others, elements, end, extension, accept);
    const value = isVariable(pattern) && this.values.get(pattern.op);
    if (value) {
      const wanted = elementsOf(op, value);
      return wanted.every((term, i) => elements[start + i] === term) && goOn(start + wanted.length);
    }
    if (!this.collects(op, pattern))
      return start < elements.length && this.match(pattern, elements[start], () => goOn(start + 1));
    const single = others.filter((other) => !isCollector(this.theory, op, other)).length;
    const latest = elements.length - single;
    const earliest = single === others.length && !extension ? latest : start;
    const [next] = others;
    const rigid = next && !isVariable(next) && !collapses(next.op) ? next.op : undefined;
    for (let i = 0; earliest >= start && i <= latest - earliest; i++) {
      const end = next ? earliest + i : latest - i;
      if (rigid && elements[end].op !== rigid) continue;
      if (this.collect(op, pattern, elements.slice(start, end), () => goOn(end))) return true;
    }
    return false;
  }

  private split(): void {
    if (++this.splits > MOST_SPLITS) throw new Undecided();
  }
}

/** The multiset less some of its elements, if it has them. */
export function without(elements: readonly Term[], taken: readonly Term[]): Term[] | undefined {
  if (taken.length <= FEW) {
    const rest = elements.slice();
    for (const term of taken) {
      const index = rest.indexOf(term);
      if (index < 0) return undefined;
      rest.splice(index, 1);
    }
    return rest;
  }
  const counts = new Map<Term, number>();
  for (const term of taken) counts.set(term, (counts.get(term) ?? 0) + 1);
  const rest = elements.filter((term) => {
    const count = counts.get(term);
    if (count) counts.set(term, count - 1);
    return !count;
  });
  return rest.length + taken.length === elements.length ? rest : undefined;
}

/** One copy of an element for every `n` that a sorted multiset has. */
function everyNth(elements: readonly Term[], n: number): Term[] {
  let run = 0;
  return elements.filter((term, i) => (run = term === elements[i - 1] ? run + 1 : 1) % n === 0);
}

/** Every way to choose `size` of the elements. */
function* choices(elements: readonly Term[], size: number): Generator<Term[]> {
  const indices = Array.from({ length: size }, (_, i) => i);
  for (;;) {
    yield indices.map((index) => elements[index]);
    const at = indices.findLastIndex((index, i) => index < elements.length - size + i);
    if (at < 0) return;
    indices[at]++;
    for (let i = at + 1; i < size; i++) indices[i] = indices[i - 1] + 1;
  }
}
