import { SliceError } from '../../errors.js';
import { UNIVERSAL, type Signature } from '../../term/signature.js';
import type { TermStore } from '../../term/store.js';
import type { Operator, Sort, Term } from '../../term/types.js';
import { Neighbours } from './resolve-ahead.js';

/** What a piece of text can mean: one term, or several of different kinds when names are overloaded. */
export type Readings = Term | readonly Term[];

const all = (readings: Readings): readonly Term[] => ('op' in readings ? [readings] : readings);

const simplify = (terms: readonly Term[]): Readings => (terms.length === 1 ? terms[0] : terms);

const NATURAL = /^[1-9]\d*$/;
const FLOAT = /^[-+]?(\d+\.\d*|\.\d+|\d+(?=[eE]))([eE][-+]?\d+)?$|^[-+]?Infinity$/;

/** Beyond this length, the inner lists of a nested one are not interned. */
const LONG = 32;

/**
 * An inner list of a long one that is nested an element at a time, as a written-out list is. Interning
 * each would take space for the square of the length, so it keeps its nesting, under a negative `id`.
 */
const isGroup = (term: Term): boolean => term.id < 0;

/** The natural numbers of one kind. `zero` is the arguments of a numeral. */
interface Naturals {
  readonly successor: Operator;
  readonly zero: readonly Term[];
}

/** Turns the names in Maude's output into operators, telling overloaded ones apart by their kinds. */
export class Resolver {
  /** While it is set, it is told how each list was nested. */
  groups: Map<Term, readonly Term[]> | undefined;
  /** What has been read so far, as a guess at what comes next. */
  neighbours = new Neighbours();
  private readonly signature: Signature;
  private readonly data = new Set<Operator>();
  private readonly leaves = new Map<string, Readings>();
  private groupCount = 0;
  private numbers: readonly Naturals[] | undefined;

  constructor(private readonly store: TermStore) {
    this.signature = store.signature;
  }

  /** From now on, reads these variables as constants. */
  treatAsData(variables: readonly Operator[]): void {
    if (variables.length > 0) this.neighbours = new Neighbours();
    for (const variable of variables) this.data.add(variable);
    this.leaves.clear();
  }

  /** A constant, literal or variable. */
  leaf(name: string): Readings {
    let readings = this.leaves.get(name);
    if (!readings) {
      const terms = this.leafTerms(name);
      if (terms.length === 0) throw unknown(name, 0);
      this.leaves.set(name, (readings = simplify(terms)));
    }
    return readings;
  }

  /** An application, which is `inner` if it is an argument of one of the same name. May keep `args`. */
  apply(name: string, args: readonly Readings[], inner = false): Readings {
    const readings = this.applied(name, args, inner);
    if (this.groups) this.noteGroups(readings, args, this.groups);
    return readings;
  }

  private noteGroups(
    readings: Readings,
    args: readonly Readings[],
    groups: Map<Term, readonly Term[]>,
  ): void {
    for (const term of all(readings)) {
      const parts = term.op.assoc ? this.fit(term.op, args) : undefined;
      if (parts?.some(({ op }) => op === term.op) && !parts.includes(term)) groups.set(term, parts);
    }
  }

  private applied(name: string, args: readonly Readings[], inner: boolean): Readings {
    const family = this.signature.named(name);
    if (family.length === 1 && !family[0].ambiguous && fitsPlainly(family[0], args))
      return this.make(family[0], args as Term[], 1n, inner);
    const terms: Term[] = [];
    for (const { op, count } of this.candidates(name, args)) {
      const chosen = this.fit(op, args);
      if (chosen) terms.push(this.make(op, chosen, count, inner));
    }
    if (terms.length === 0) throw unknown(name, args.length);
    return simplify(terms);
  }

  private make(op: Operator, args: readonly Term[], count: bigint, inner: boolean): Term {
    let [long, grouped] = [false, false];
    for (let i = 0; i < args.length; i++) {
      grouped ||= isGroup(args[i]);
      long ||= args[i].op === op && args[i].args.length > LONG;
    }
    if (inner && op.assoc && (long || grouped))
      return { id: -++this.groupCount, op, args, count, ground: args.every((arg) => arg.ground) };
    if (!grouped) return this.store.make(op, args, count);
    if (!op.assoc)
      return this.store.make(
        op,
        args.map((arg) => this.interned(arg)),
        count,
      );
    return this.interned({ id: -1, op, args, count, ground: false });
  }

  /** The term that an `inner` application stands for. */
  interned(term: Term): Term {
    if (!isGroup(term)) return term;
    const parts: Term[] = [];
    const stack = [term];
    for (let next = stack.pop(); next; next = stack.pop()) {
      if (!isGroup(next)) parts.push(next);
      else for (let i = next.args.length - 1; i >= 0; i--) stack.push(next.args[i]);
    }
    return this.store.make(term.op, parts);
  }

  /** The operator that `apply` uses for its reading of that kind. */
  operator(name: string, args: readonly Readings[], kind: Sort): { op: Operator; count: bigint } {
    const found = this.candidates(name, args).find(
      ({ op }) => op.kind === kind && this.fit(op, args),
    );
    if (!found) throw unknown(name, args.length);
    return found;
  }

  /** The reading of `(t).Sort`. */
  restrict(readings: Readings, sort: string): Readings {
    const kind = this.signature.findSort(sort)?.kind;
    const term = kind && this.choose(readings, kind);
    if (!term) throw new SliceError('self-check', `the module has no such term of sort ${sort}`);
    return term;
  }

  choose(readings: Readings, kind?: Sort): Term | undefined {
    if ('op' in readings) return !kind || readings.op.kind === kind ? readings : undefined;
    return readings.find((term) => !kind || term.op.kind === kind);
  }

  /** Readings of two terms that must have one kind, as the sides of an equation do. */
  pair(left: Readings, right: Readings): [Term, Term] {
    for (const term of all(left)) {
      const other = this.choose(right, term.op.kind);
      if (other) return [term, other];
    }
    throw new SliceError('self-check', 'the two sides of a statement have different kinds');
  }

  private fit(op: Operator, args: readonly Readings[]): Term[] | undefined {
    if (op.domain.length !== args.length && !(op.assoc && args.length > 2)) return undefined;
    const chosen: Term[] = [];
    for (let i = 0; i < args.length; i++) {
      const term = this.choose(args[i], op.domain[op.assoc ? 0 : i]);
      if (!term) return undefined;
      chosen.push(term);
    }
    return chosen;
  }

  private candidates(name: string, args: readonly Readings[]): { op: Operator; count: bigint }[] {
    const { signature } = this;
    const named = (base: string): Operator[] => [
      ...signature.named(base),
      ...this.instances(base, args),
    ];
    const ops = named(name);
    if (ops.length > 0) return ops.map((op) => ({ op, count: 1n }));
    const tested = name.startsWith('_::`') && signature.findSort(name.slice(4));
    if (tested) return [{ op: signature.sortTest(tested), count: 1n }];
    const power = /^(.+)\^(\d+)$/.exec(name);
    return power
      ? named(power[1]).flatMap((op) => (op.iter ? [{ op, count: BigInt(power[2]) }] : []))
      : [];
  }

  private instances(name: string, args: readonly Readings[]): Operator[] {
    const { signature } = this;
    return signature.polymorphsNamed(name).flatMap((polymorph) => {
      const { domain, assoc } = polymorph;
      if (domain.length !== args.length && !(assoc && args.length > 2)) return [];
      const place = domain.indexOf(UNIVERSAL);
      const kinds = place < 0 ? signature.kinds : all(args[place]).map((term) => term.op.kind);
      return kinds.map((kind) => signature.instance(polymorph, kind));
    });
  }

  private leafTerms(name: string): Term[] {
    const { signature, store } = this;
    // Most new leaves of a long run are numbers, which as a rule can be nothing else.
    const declared = signature.named(name).length + signature.polymorphsNamed(name).length > 0;
    if (!declared && NATURAL.test(name) && signature.hooked('SMT_NumberSymbol').length === 0)
      return this.naturals().map(({ successor, zero }) =>
        store.make(successor, zero, BigInt(name)),
      );
    const literals = (hook: string): Operator[] =>
      signature.hooked(hook).map((op) => signature.literal(op, name));
    const ops = this.candidates(name, []).flatMap(({ op }) => (op.domain.length === 0 ? [op] : []));
    if (name.startsWith('"') && name.endsWith('"')) ops.push(...literals('StringSymbol'));
    else if (name.startsWith("'")) ops.push(...literals('QuotedIdentifierSymbol'));
    else if (/^-?\d+(\/\d+)?$/.test(name)) ops.push(...literals('SMT_NumberSymbol'));
    else if (FLOAT.test(name)) ops.push(...literals('FloatSymbol'));
    else {
      for (let colon = name.indexOf(':', 1); colon > 0; colon = name.indexOf(':', colon + 1)) {
        const written = name.slice(colon + 1);
        const sort =
          signature.findSort(written.replace(/`(?=[{}[\],])/g, '')) ?? signature.findSort(written);
        const variable = sort && signature.variable(name.slice(0, colon), sort);
        if (variable)
          ops.push(
            this.data.has(variable) ? signature.asConstant(name.slice(0, colon), sort) : variable,
          );
      }
    }
    return [...ops.map((op) => store.constant(op)), ...this.numerals(name)];
  }

  private naturals(): readonly Naturals[] {
    const { signature, store } = this;
    return (this.numbers ??= signature.hooked('SuccSymbol').flatMap((successor) => {
      const zero = signature.zeros.find(({ kind }) => kind === successor.kind);
      return zero ? [{ successor, zero: [store.constant(zero)] }] : [];
    }));
  }

  private numerals(name: string): Term[] {
    const parts = /^(-?)([1-9]\d*)(?:\/([1-9]\d*))?$/.exec(name);
    if (!parts) return [];
    const { signature, store } = this;
    return this.naturals().flatMap(({ successor, zero }) => {
      const ofKind = (op: Operator): boolean => op.kind === successor.kind;
      const minus = signature.hooked('MinusSymbol').find(ofKind);
      const division = signature.hooked('DivisionSymbol').find(ofKind);
      if ((parts[1] && !minus) || (parts[3] && !division)) return [];
      const natural = (digits: string): Term => store.make(successor, zero, BigInt(digits));
      const integer =
        minus && parts[1] ? store.make(minus, [natural(parts[2])]) : natural(parts[2]);
      return [division && parts[3] ? store.make(division, [integer, natural(parts[3])]) : integer];
    });
  }
}

/** The common case: no argument is overloaded, and each has the kind that `op` takes. */
function fitsPlainly(op: Operator, args: readonly Readings[]): boolean {
  if (op.domain.length !== args.length && !(op.assoc && args.length > 2)) return false;
  for (let i = 0; i < args.length; i++) {
    if ((args[i] as Term).op?.kind !== op.domain[op.assoc ? 0 : i]) return false;
  }
  return true;
}

function unknown(name: string, arity: number): SliceError {
  const what = arity === 0 ? `constant ${name}` : `operator ${name} for these ${arity} arguments`;
  return new SliceError('self-check', `the module has no ${what}`);
}
