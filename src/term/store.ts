import type { Signature } from './signature.js';
import type { Operator, Substitution, Term } from './types.js';

const NO_ARGS: readonly Term[] = [];
const FEW = 16;
const byId = (a: Term, b: Term): number => a.id - b.id;

/** Interns the terms of one signature modulo its axioms. */
export class TermStore {
  /** Every term made so far, by `id`. A term comes after its arguments. */
  readonly terms: Term[] = [];
  private readonly constants: (Term | undefined)[] = [];
  private readonly holders = new Map<Operator, TermTable<boolean>>();
  private readonly hashes: number[] = [];
  /** Open addressing; a slot holds a term's id plus one. */
  private slots = new Int32Array(1 << 12);

  constructor(readonly signature: Signature) {}

  constant(op: Operator): Term {
    while (this.constants.length <= op.id) this.constants.push(undefined);
    return (this.constants[op.id] ??= this.intern(op, NO_ARGS, 1n));
  }

  /** The canonical form, modulo axioms, of `op` applied to `args`. The store may keep `args`. */
  make(op: Operator, args: readonly Term[], count = 1n): Term {
    if (op.assoc) return this.list(op, args);
    if (args.length === 0) return this.constant(op);
    if (op.iter) {
      const [inner] = args;
      if (count === 0n) return inner;
      if (inner.op === op) return this.intern(op, inner.args, count + inner.count);
    } else if (args.length === 2) {
      const survivor = survivorOf(op, args[0], args[1]);
      if (survivor >= 0) return args[survivor];
      if (op.comm && args[0].id > args[1].id) return this.intern(op, [args[1], args[0]], 1n);
    }
    return this.intern(op, args, count);
  }

  /** `term` with its variables replaced; a variable outside the substitution stays. */
  substitute(term: Term, substitution: Substitution): Term {
    return this.instantiate(term, (variable) => substitution.get(variable));
  }

  /** As `substitute`, with the values looked up on demand. */
  instantiate(term: Term, valueOf: (variable: Operator) => Term | undefined): Term {
    const leaf = (t: Term): Term => (t.ground ? t : (valueOf(t.op) ?? t));
    const isLeaf = (t: Term): boolean => t.ground || t.args.length === 0;
    if (isLeaf(term)) return leaf(term);
    if (term.args.every(isLeaf)) return this.make(term.op, term.args.map(leaf), term.count);
    return foldTerm<Term>(term, new Map(), (t, args) =>
      isLeaf(t) ? leaf(t) : this.make(t.op, args, t.count),
    );
  }

  /** Whether `op` stands anywhere in the term. */
  holds(term: Term, op: Operator): boolean {
    let known = this.holders.get(op);
    if (!known) this.holders.set(op, (known = new TermTable<boolean>()));
    return (
      known.get(term) ??
      foldTerm(term, known, (part, below) => part.op === op || below.includes(true))
    );
  }

  private list(op: Operator, args: readonly Term[]): Term {
    const { identity } = op;
    let flat = args;
    for (let i = 0; i < args.length && flat === args; i++) {
      if (args[i].op === op || args[i] === identity) flat = flatten(op, args);
    }
    if (flat.length < 2) return flat[0] ?? identity;
    return this.intern(op, op.comm ? sortedById(flat) : flat, 1n);
  }

  private intern(op: Operator, args: readonly Term[], count: bigint): Term {
    let hash = op.id + 1;
    if (op.iter)
      hash += Math.imul(
        count < 0x7fffffffn ? Number(count) : Number(count % 0x7fffffffn),
        0x2c1b3c6d,
      );
    for (let i = 0; i < args.length; i++) {
      hash = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) + args[i].id;
    }
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    hash = (hash ^ (hash >>> 13)) & 0x3fffffff;
    const mask = this.slots.length - 1;
    let slot = hash & mask;
    for (; this.slots[slot] !== 0; slot = (slot + 1) & mask) {
      const id = this.slots[slot] - 1;
      if (this.hashes[id] === hash && isTerm(this.terms[id], op, args, count))
        return this.terms[id];
    }
    let ground = op.role !== 'variable';
    for (let i = 0; ground && i < args.length; i++) ground = args[i].ground;
    const term: Term = { id: this.terms.length, op, args, count, ground };
    this.terms.push(term);
    this.hashes.push(hash);
    this.slots[slot] = term.id + 1;
    if (this.terms.length * 2 > this.slots.length) this.grow();
    return term;
  }

  private grow(): void {
    const slots = (this.slots = new Int32Array(this.slots.length * 4));
    const mask = slots.length - 1;
    this.hashes.forEach((hash, id) => {
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = id + 1;
    });
  }
}

function isTerm(term: Term, op: Operator, args: readonly Term[], count: bigint): boolean {
  if (term.op !== op || term.args.length !== args.length) return false;
  for (let i = 0; i < args.length; i++) if (term.args[i] !== args[i]) return false;
  return !op.iter || term.count === count;
}

function flatten(op: Operator, args: readonly Term[]): Term[] {
  const flat = ([] as Term[]).concat(...chunksOf(op, args));
  const { identity } = op;
  if (!identity || !flat.includes(identity)) return flat;
  return flat.filter((element, i) => element !== identity || identityStays(op, i, flat.length));
}

/** The elements in a few arrays, which `concat` joins faster than a loop does. */
function chunksOf(op: Operator, args: readonly Term[]): (readonly Term[])[] {
  if (args.length <= FEW) return args.map((arg) => (arg.op === op ? arg.args : [arg]));
  return [args.flatMap((arg) => (arg.op === op ? arg.args : arg))];
}

/** A step leaves a multiset in order but for a few elements, which is where insertion sort is best. */
function sortedById(terms: readonly Term[]): readonly Term[] {
  let descents = 0;
  for (let i = 1; i < terms.length; i++) if (terms[i - 1].id > terms[i].id) descents++;
  if (descents === 0) return terms;
  const sorted = terms.slice();
  let budget = FEW * sorted.length;
  for (let i = 1; i < sorted.length; i++) {
    const term = sorted[i];
    let at = i;
    for (; at > 0 && sorted[at - 1].id > term.id; at--) sorted[at] = sorted[at - 1];
    sorted[at] = term;
    if ((budget -= i - at) < 0) return sorted.sort(byId);
  }
  return sorted;
}

/** A one-sided identity survives at the end of a list where it has nothing to act on. */
export function identityStays(op: Operator, index: number, length: number): boolean {
  return op.identitySide === 'left'
    ? index === length - 1
    : op.identitySide === 'right' && index === 0;
}

/** The argument that a binary, non-associative term collapses to, or -1. */
export function survivorOf(op: Operator, left: Term, right: Term): number {
  if (left === op.identity && op.identitySide !== 'right') return 1;
  if (right === op.identity && op.identitySide !== 'left') return 0;
  return op.idem && left === right ? 0 : -1;
}

/** The term as a list of `op`: its arguments, nothing for the identity, or just itself. */
export function elementsOf(op: Operator, term: Term): readonly Term[] {
  if (term.op === op) return term.args;
  return term === op.identity ? NO_ARGS : [term];
}

/** A memo for `foldTerm`. */
export interface Memo<T> {
  has(term: Term): boolean;
  get(term: Term): T | undefined;
  set(term: Term, value: T): unknown;
}

/** A memo for much of a store's terms, which is faster than a map. It cannot hold `undefined`. */
export class TermTable<T> implements Memo<T> {
  private readonly values: (T | undefined)[] = [];

  has(term: Term): boolean {
    return this.get(term) !== undefined;
  }

  get({ id }: Term): T | undefined {
    return id < this.values.length ? this.values[id] : undefined;
  }

  set({ id }: Term, value: T): void {
    while (this.values.length <= id) this.values.push(undefined);
    this.values[id] = value;
  }

  delete({ id }: Term): void {
    if (id < this.values.length) this.values[id] = undefined;
  }
}

/** Computes bottom-up, once for each distinct subterm, without recursion. `known` is the memo. */
export function foldTerm<T>(root: Term, known: Memo<T>, visit: (term: Term, args: T[]) => T): T {
  const stack = [root];
  while (stack.length > 0) {
    const term = stack[stack.length - 1];
    const height = stack.length;
    if (!known.has(term)) {
      for (let i = term.args.length - 1; i >= 0; i--)
        if (!known.has(term.args[i])) stack.push(term.args[i]);
      if (stack.length > height) continue;
      known.set(
        term,
        visit(
          term,
          term.args.map((arg) => known.get(arg) as T),
        ),
      );
    }
    stack.pop();
  }
  return known.get(root) as T;
}

/** The distinct subterms of the terms, each after its own. */
export function subterms(...roots: readonly Term[]): Term[] {
  const seen = new Map<Term, true>();
  for (const root of roots) foldTerm<true>(root, seen, () => true);
  return [...seen.keys()];
}

export function variablesOf(...terms: readonly Term[]): Operator[] {
  return subterms(...terms).flatMap(({ op }) => (op.role === 'variable' ? [op] : []));
}
