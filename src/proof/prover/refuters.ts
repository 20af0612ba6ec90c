import { prefix } from '../../maude/driver/evaluate.js';
import { variablesOf } from '../../term/store.js';
import { termsOf, type Fragment, type Statement } from '../../term/theory.js';
import {
  isKind,
  isVariable,
  sortOfVariable,
  type Operator,
  type Term,
  type Tree,
} from '../../term/types.js';
import { applied, node, notation } from '../theories/lifting.js';
import { sentence } from '../theories/restate.js';
import type { Dialect } from './dialect.js';
import type { Shapes } from './shapes.js';

/** How many lists are gone through, one for each element of another. The equations multiply with it. */
const NESTED_LISTS = 3;

/** A pattern cut off where matching stops being a plain descent, with a variable at each cut. */
interface Skeleton {
  readonly args: readonly string[];
  /** What was cut off, and the variable in its place. */
  readonly cuts: readonly (readonly [Term, string])[];
}

/** Writes the predicates by which Maude tells that a statement fails on every instance of a term. */
export class Refuters {
  readonly lines: string[] = [];
  private readonly words = new Set<string>();

  constructor(
    private readonly dialect: Dialect,
    private readonly shapes: Shapes,
  ) {}

  has(word: string): boolean {
    return this.words.has(word);
  }

  /** Defines `word` on the arguments of `op`, to hold only if `alternative` applies to no instance. */
  define(word: string, alternative: Statement, op: Operator): void {
    const { dialect: d } = this;
    this.words.add(word);
    const xs = d.argumentsOf(op);
    const refute = (conditions: readonly string[]): void =>
      void this.lines.push(sentence('eq', d.holds(word, ...xs), conditions));
    this.declare(
      word,
      op.domain.map(({ name }) => name),
    );
    if (alternative.left.op !== op) return;

    alternative.left.args.forEach((pattern, i) => {
      if (!isVariable(pattern)) refute([d.holds('apart', this.instance(pattern), xs[i])]);
    });
    const { left, condition } = alternative;
    const [shallow, deep] = [false, true].map((ends) => this.skeleton(left.args, 'Y', ends));
    this.refuteAlong(shallow, condition, word, `${word}fits`);
    this.refuteEach(shallow, condition, word);
    if (deep.args.join() !== shallow.args.join())
      this.refuteAlong(deep, condition, word, `${word}ends`);
  }

  /**
   * An alternative that needs some element of a list fails if it does for each element. That is asked
   * of the skeleton's cuts, and so goes on into the lists beside the element and inside it.
   */
  private refuteEach(
    skeleton: Skeleton,
    condition: readonly Fragment[],
    refuter: string,
    depth = NESTED_LISTS,
    passed: readonly Term[] = [],
  ): void {
    const { dialect: d } = this;
    const cuts = skeleton.cuts.flatMap(([pattern, value]) =>
      this.byElement(pattern).map((part) => ({ part, value })),
    );
    const parts = cuts.map(({ part }) => part);
    const xs = parts.map(({ op }, i) => d.variable(`X${i}`, op.kind));
    parts.forEach((list, place) => {
      if (passed.includes(list)) return;
      const { op } = list;
      const lists = parts.filter((part, i) => i !== place && part.op.assoc);
      // Otherwise it is enough that the element's pattern is absent from the list.
      const elsewhere = new Set(variablesOf(...lists, ...condition.flatMap(termsOf)));
      this.elementsOf(list).forEach((element, i) => {
        if (!variablesOf(element).some((variable) => elsewhere.has(variable))) return;
        const word = `${refuter}each${place}-${i}`;
        const halves = d.argumentsOf(op, 'Z');
        const on = (value: string): string => d.call(word, ...xs.with(place, value));
        this.declare(
          word,
          parts.map((part) => part.op.kind.name),
        );
        this.lines.push(
          sentence('eq', d.holds(refuter, ...skeleton.args), [
            d.holds(word, ...cuts.map(({ value }) => value)),
          ]),
          sentence(
            'eq',
            `${on(applied(op, halves))} = ${d.call('and', ...halves.map(on))}`,
            d.splits(op, halves),
          ),
          sentence('eq', d.holds(word, ...xs), [
            d.holds(`absent${op.id}`, this.instance(element), xs[place]),
          ]),
          sentence('eq', d.fails(word, ...xs), [], ['owise']),
        );
        const inner = this.skeleton(parts.with(place, element), 'Y');
        this.refuteAlong(inner, condition, word, `${word}fits`);
        if (depth > 1)
          this.refuteEach(inner, condition, word, depth - 1, [...passed, ...parts.slice(0, place)]);
      });
    });
  }

  /** The constructors that a pattern asks for in a list from which no equation takes elements. */
  private elementsOf({ op, args }: Term): Term[] {
    const { shapes } = this;
    if (!shapes.isList(op) || !(shapes.isInert(op) || shapes.isSet(op))) return [];
    return args.filter((arg) => shapes.isInjective(arg.op) && shapes.isElement(op, arg));
  }

  /** Patterns that each ask a multiset for one of the elements that this one asks for. */
  private byElement(pattern: Term): Term[] {
    const { op } = pattern;
    const { store, signature } = this.dialect.theory;
    const elements = this.elementsOf(pattern);
    if (!op.comm || elements.length < 2) return [pattern];
    return elements.map((element) =>
      store.make(op, [
        element,
        store.constant(signature.variable(`#beside${element.id}`, op.kind)),
      ]),
    );
  }

  /** Adds the ways that an alternative can fail on arguments that have the shape of the skeleton. */
  private refuteAlong(
    { args, cuts }: Skeleton,
    condition: readonly Fragment[],
    word: string,
    stem: string,
  ): void {
    const { dialect: d } = this;
    const refute = (conditions: readonly string[]): void =>
      void this.lines.push(sentence('eq', d.holds(word, ...args), conditions));
    const bound = new Map<Operator, string>();
    for (const [pattern, value] of cuts.filter(([cut]) => isVariable(cut))) {
      const sort = sortOfVariable(pattern.op);
      const earlier = bound.get(pattern.op);
      if (earlier) refute([d.holds('apart', earlier, value)]);
      else bound.set(pattern.op, value);
      if (!isKind(sort)) refute([d.holds('lacks', d.sort(sort), value)]);
    }
    cuts.forEach(([pattern, value], i) => {
      if (isVariable(pattern)) return;
      refute([d.holds('apart', this.instance(pattern, bound), value)]);
      refute(this.failedMatch(`${stem}${i}`, pattern, value, bound));
    });
    for (const conditions of this.refutations(condition, bound, `${stem}if`)) refute(conditions);
  }

  private declare(word: string, domain: readonly string[]): void {
    const { dialect: d } = this;
    this.lines.push(
      `op ${d.name(word)} : ${domain.join(' ')} -> ${d.answer}${domain.length ? ' [strat (0)]' : ''} .`,
    );
  }

  /** Where all that a match reads is known, Maude's own matching decides it. */
  private failedMatch(
    word: string,
    pattern: Term,
    value: string,
    bound: ReadonlyMap<Operator, string>,
  ): string[] {
    const { dialect: d } = this;
    const shared = variablesOf(pattern).filter((variable) => bound.has(variable));
    const values = [value, ...shared.map((variable) => bound.get(variable) as string)];
    this.declare(
      word,
      [pattern.op, ...shared].map(({ kind }) => kind.name),
    );
    this.lines.push(
      sentence('eq', d.holds(word, d.text(pattern), ...shared.map(({ name }) => name))),
      sentence('eq', d.fails(word, ...values), [], ['owise']),
    );
    return [...values.map((known) => d.fails('open', known)), d.fails(word, ...values)];
  }

  /** For each fragment that has one outcome only, conditions under which it fails on every instance. */
  private refutations(
    condition: readonly Fragment[],
    bound: Map<Operator, string>,
    stem: string,
  ): string[][] {
    const { dialect: d } = this;
    const definitions: string[] = [];
    const known = (...terms: Term[]): boolean => variablesOf(...terms).every((v) => bound.has(v));
    return condition.flatMap((fragment, i) => {
      if (fragment.kind === 'equality') {
        const sides = termsOf(fragment);
        if (!known(...sides)) return [];
        return [
          [...definitions, d.holds('differ', ...sides.map((side) => this.instance(side, bound)))],
        ];
      }
      if (!known(fragment.term)) return [];
      const value = d.variable(`V${i}`, fragment.term.op.kind);
      const computed = [...definitions, `${value} := ${this.instance(fragment.term, bound)}`];
      if (fragment.kind === 'sort')
        return [[...computed, d.holds('lacks', d.sort(fragment.sort), value)]];
      const refutations = [
        [...computed, d.holds('apart', this.instance(fragment.pattern, bound), value)],
        [...computed, ...this.failedMatch(`${stem}${i}`, fragment.pattern, value, bound)],
      ];
      const { args, cuts } = this.skeleton([fragment.pattern], `W${i}-`);
      definitions.push(`${args[0]} := ${this.instance(fragment.term, bound)}`);
      for (const [cut, name] of cuts)
        if (isVariable(cut) && !bound.has(cut.op)) bound.set(cut.op, name);
      return refutations;
    });
  }

  /** The pattern with its bound variables' values, and anything of its sort for each other one. */
  instance(pattern: Term, bound: ReadonlyMap<Operator, string> = new Map()): string {
    const { dialect: d } = this;
    return d.text(pattern, (variable) => bound.get(variable) ?? d.anything(variable));
  }

  /** With `ends`, it also enters a list by a constructor at its start or its end. */
  private skeleton(patterns: readonly Term[], stem: string, ends = false): Skeleton {
    const cuts: [Term, string][] = [];
    const roots: Tree[] = [];
    const queue = patterns.map((pattern): [Term, Tree[]] => [pattern, roots]);
    for (const [pattern, siblings] of queue) {
      const parts = this.shapes.isInjective(pattern.op)
        ? pattern.args
        : ends && this.shapes.endOf(pattern);
      if (parts) {
        const args: Tree[] = [];
        siblings.push(node(pattern.op, args, pattern.count));
        for (const arg of parts) queue.push([arg, args]);
      } else {
        const name = this.dialect.variable(`${stem}${cuts.length}`, pattern.op.kind);
        cuts.push([pattern, name]);
        siblings.push(node(notation(name)));
      }
    }
    return { args: roots.map(prefix), cuts };
  }
}
