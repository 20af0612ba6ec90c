import { SortSafety } from '../../term/sort-safety.js';
import { SortTable } from '../../term/sorts.js';
import { foldTerm, subterms, variablesOf } from '../../term/store.js';
import { termsOf, type Fragment } from '../../term/theory.js';
import {
  isKind,
  isVariable,
  sortOfVariable,
  truthValue,
  type Operator,
  type Sort,
  type Term,
} from '../../term/types.js';
import { sentence } from '../theories/restate.js';
import { orderAxioms } from './arithmetic.js';
import type { Dialect } from './dialect.js';
import { isFree, type Shapes } from './shapes.js';

/** A defined variable is replaced by a value up to this size, and otherwise stays as its name. */
const INLINED_SIZE = 100;

/** A condition as axioms about fresh constants: the second half of Definition 4.1. */
export class Hypotheses {
  readonly axioms = new Set<string>();
  /** The values of the variables that the condition defines. None mentions another of them. */
  private readonly values = new Map<Operator, Term>();
  private readonly sorts = new SortTable();
  private readonly sizes = new Map<Term, number>();
  private changed = false;
  private facts: Fragment[];

  constructor(
    private readonly dialect: Dialect,
    private readonly shapes: Shapes,
    private readonly affirmsEquality: (op: Operator) => boolean,
    condition: readonly Fragment[],
  ) {
    this.facts = [...condition];
  }

  resolve(term: Term): Term {
    return this.dialect.theory.store.substitute(term, this.values);
  }

  /** The terms whose reduced forms the next `learn` needs. */
  terms(): Term[] {
    const facts = this.facts.flatMap((fact) =>
      this.conjuncts(mapFact(fact, (t) => this.resolve(t))),
    );
    this.facts = [...new Map(facts.map((fact) => [keyOf(fact), fact])).values()];
    return this.facts.flatMap(termsOf);
  }

  /**
   * An axiom applies only in reduced form, and each new one may reduce the others. So this is
   * repeated while it gives true.
   */
  learn(reduced: (term: Term) => Term): boolean {
    this.changed = false;
    for (const fact of [...this.facts]) {
      const parts = this.conjuncts(mapFact(fact, reduced));
      for (const part of parts) this.assume(mapFact(part, (term) => this.resolve(term)));
    }
    return this.changed;
  }

  /** The pairs of calls, on data, that are assumed equal. If both are settled, so are their arguments. */
  equalCalls(): Term[][] {
    const isData = ({ op }: Term): boolean => op.role === 'variable' || this.shapes.isInert(op);
    return this.facts
      .flatMap((fact) => (fact.kind === 'equality' ? [termsOf(fact)] : []))
      .filter(([a, b]) => a !== b && a.op === b.op && isFree(a.op) && !a.op.iter)
      .filter(([a, b]) => subterms(...a.args, ...b.args).every(isData));
  }

  equateArguments([a, b]: readonly Term[]): void {
    a.args.forEach((left, i) => this.facts.push({ kind: 'equality', left, right: b.args[i] }));
  }

  /** The simpler facts that together say the same. */
  private conjuncts(fact: Fragment): Fragment[] {
    const simple: Fragment[] = [];
    const queue = [fact];
    for (const next of queue) {
      if (next.kind === 'sort' || next.kind === 'rewrite') {
        const parts = next.kind === 'sort' && this.shapes.argumentSorts(next.term, next.sort);
        for (const [term, sort] of parts || []) queue.push({ kind: 'sort', term, sort });
        simple.push(next);
        continue;
      }
      const [left, right] = termsOf(next);
      const parts = this.split(left, right) ?? this.split(right, left);
      if (parts) for (const [a, b] of parts) queue.push({ kind: 'equality', left: a, right: b });
      else simple.push({ kind: 'equality', left, right });
    }
    return simple;
  }

  private split({ op, args, count }: Term, other: Term): (readonly [Term, Term])[] | undefined {
    const { theory } = this.dialect;
    if (op === other.op && this.shapes.isInjective(op)) {
      if (!op.iter) return args.map((arg, i) => [arg, other.args[i]]);
      if (count < other.count) return undefined;
      return [[theory.store.make(op, args, count - other.count), other.args[0]]];
    }
    const truth = truthValue(other);
    if (truth === undefined || op.kind !== other.op.kind) return undefined;
    if (op.hook === 'EqualitySymbol')
      return truth === this.affirmsEquality(op) ? [[args[0], args[1]]] : undefined;
    if (op.hook === 'SortTestSymbol') return undefined;
    // A connective is known by its name only while the library alone defines it.
    if (theory.equationsFor(op).length === 0 || !theory.isLibrary(op)) return undefined;
    const opposite = theory.store.constant(
      theory.signature.hooked(truth ? 'SystemFalse' : 'SystemTrue')[0],
    );
    if (op.name === (truth ? '_and_' : '_or_')) return args.map((arg) => [arg, other]);
    if (op.name === 'not_') return [[args[0], opposite]];
    const rest = args.filter((arg) => truthValue(arg) !== true);
    const negation = op.name === '_xor_' && rest.length === args.length - 1;
    return negation ? [[theory.store.make(op, rest), opposite]] : undefined;
  }

  private assume(fact: Fragment): void {
    const { dialect: d } = this;
    if (fact.kind === 'sort') {
      if (!this.surelyHas(fact.term, fact.sort))
        this.add('mb', `${d.ground(fact.term)} : ${fact.sort.name}`);
      return;
    }
    const [first, second] = termsOf(fact);
    if (first === second) return;
    if (fact.kind === 'rewrite') return this.add('rl', `${d.ground(first)} => ${d.ground(second)}`);
    if (this.define(first, second) || this.define(second, first)) return;
    const contains = (whole: Term, part: Term): boolean => subterms(whole).includes(part);
    const forwards =
      contains(first, second) ||
      (!contains(second, first) && this.weight(first) >= this.weight(second));
    const [left, right] = forwards ? [first, second] : [second, first];
    // Without a variable in it the fact is simply false, and nothing is made of that.
    if (variablesOf(left, right).length === 0) return;
    if (isVariable(left)) {
      this.facts.push({ kind: 'sort', term: right, sort: sortOfVariable(left.op) });
      return this.bind(left.op, right);
    }
    this.add('eq', `${d.ground(left)} = ${d.ground(right)}`);
    const truth = truthValue(right);
    if (truth === undefined) return;
    if (left.op.hook === 'EqualitySymbol') this.separate(left.args[0], left.args[1]);
    if (left.op.hook === 'SortTestSymbol') {
      const sort = d.theory.signature.sort(left.op.hookData as string);
      if (truth) this.facts.push({ kind: 'sort', term: left.args[0], sort });
      else this.add('eq', d.holds('lacks', d.sort(sort), d.ground(left.args[0])));
    }
    for (const axiom of orderAxioms(d, left, truth)) this.state(axiom);
  }

  /** Replaces a variable by its value, where that loses nothing of its sort. */
  private define(variable: Term, value: Term): boolean {
    if (!isVariable(variable) || this.size(value) > INLINED_SIZE) return false;
    if (!this.surelyHas(value, sortOfVariable(variable.op))) return false;
    if (variablesOf(value).includes(variable.op)) return false;
    this.bind(variable.op, value);
    return true;
  }

  private bind(variable: Operator, value: Term): void {
    const binding = new Map([[variable, value]]);
    for (const [other, term] of this.values)
      this.values.set(other, this.dialect.theory.store.substitute(term, binding));
    this.values.set(variable, value);
    // What was said of the variable is learnt again, of its value.
    for (const axiom of this.axioms)
      if (this.dialect.mentions(axiom, variable)) this.axioms.delete(axiom);
    this.changed = true;
  }

  private surelyHas(term: Term, sort: Sort): boolean {
    if (isKind(sort)) return true;
    return this.sorts.has(term, sort) && SortSafety.of(this.dialect.theory).throughout(term);
  }

  private separate(a: Term, b: Term): void {
    const { dialect: d } = this;
    this.add('eq', d.holds('apart', d.ground(a), d.ground(b)));
    this.add('eq', d.holds('apart', d.ground(b), d.ground(a)));
  }

  /**
   * Equations run from stuck calls to variables, from those to data, and then from large to small.
   * A term without variables is never rewritten: what is decided about it must stay as Maude has it.
   */
  private weight(term: Term): number {
    if (variablesOf(term).length === 0) return -1;
    return (isVariable(term) ? 1 : this.shapes.isInert(term.op) ? 0 : 2) + 1 - 1 / this.size(term);
  }

  size(term: Term): number {
    return foldTerm(term, this.sizes, (_, sizes) => sizes.reduce((a, b) => a + b, 1));
  }

  private add(keyword: 'eq' | 'mb' | 'rl', body: string): void {
    this.state(sentence(keyword, body));
  }

  private state(axiom: string): void {
    this.changed ||= !this.axioms.has(axiom);
    this.axioms.add(axiom);
  }
}

const keyOf = (fact: Fragment): string =>
  [fact.kind, ...termsOf(fact).map(({ id }) => id), 'sort' in fact && fact.sort.id].join(' ');

function mapFact(fact: Fragment, map: (term: Term) => Term): Fragment {
  if (fact.kind === 'equality') return { ...fact, left: map(fact.left), right: map(fact.right) };
  if (fact.kind === 'sort') return { ...fact, term: map(fact.term) };
  return { ...fact, term: map(fact.term), pattern: map(fact.pattern) };
}
