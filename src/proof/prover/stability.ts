import { capacityOf, isCollector } from '../../term/lists.js';
import { subterms, variablesOf } from '../../term/store.js';
import { termsOf, type Statement } from '../../term/theory.js';
import {
  collapses,
  isEager,
  isFrozen,
  isVariable,
  sortOfVariable,
  type Operator,
  type Term,
} from '../../term/types.js';
import { applied } from '../theories/lifting.js';
import { fragmentText, sentence } from '../theories/restate.js';
import { seesWholeSubject, type Alternatives } from './alternatives.js';
import type { Dialect } from './dialect.js';
import { isIdempotence, type Shapes } from './shapes.js';

/** The distinct subterms that lie below no argument for which `enters` is false. */
function within(root: Term, enters: (op: Operator, index: number) => boolean): Term[] {
  const found = new Set([root]);
  for (const { op, args } of found) args.forEach((arg, i) => enters(op, i) && found.add(arg));
  return [...found];
}

export const evaluatedIn = (term: Term): Term[] => within(term, isEager);

/**
 * A call that is stuck on a fresh constant may be gone from an instance by the time that Maude looks.
 * So it may be matched, or rewritten under, only if it is *settled*: no equation applies at its top in
 * any instance.
 */
export class Stability {
  /** The equations of the predicates that the guards ask. */
  readonly lines: string[] = [];
  private readonly declared = new Set<Operator>();

  constructor(
    private readonly dialect: Dialect,
    private readonly shapes: Shapes,
    private readonly alternatives: Alternatives,
  ) {}

  isDeclared(op: Operator): boolean {
    return this.declared.has(op);
  }

  /** The conditions to put after those of a statement. The library's statements need none. */
  guards(statement: Statement): string[] {
    const { kind, left, right, condition, source } = statement;
    if (!source) return [];
    const read = [...(kind === 'membership' ? [] : [right]), ...condition.flatMap(termsOf)];
    const patterns = [
      ...(kind === 'rule' ? [left] : left.args.filter((_, i) => isEager(left.op, i))),
      ...condition.flatMap((fragment) => ('pattern' in fragment ? fragment.pattern : [])),
    ];
    const ignored = unusedVariables(left, variablesOf(...read));
    return [
      ...this.fragileParts(patterns, ignored).map((part) =>
        this.settled(part.op, this.dialect.text(part)),
      ),
      ...this.unambiguous(statement),
    ];
  }

  /** The parts of the patterns that must be settled for a match to be one in every instance. */
  fragileParts(patterns: readonly Term[], ignored: ReadonlySet<Operator>): Term[] {
    const { theory } = this.dialect;
    return [...new Set(patterns.flatMap(evaluatedIn))].flatMap((part) => {
      const { op, args } = part;
      if (isVariable(part) || this.shapes.isInert(op)) return [];
      if (!this.shapes.isSet(op)) return [part];
      // A set loses only repeated elements, which the rest of it can spare if nothing reads that.
      const kept = args.filter(
        (arg) => !ignored.has(arg.op) || !capacityOf(theory, op, sortOfVariable(arg.op)).none,
      );
      const spared = kept.length === 0 || (kept.length === 1 && kept.length < args.length);
      return spared ? [] : [theory.store.make(op, kept)];
    });
  }

  /** The parts of a state that must be settled for the rule to find its redex in every instance. */
  partsAround({ left }: Statement, state: Term): Term[] {
    const unfrozen = (op: Operator, index: number): boolean => !isFrozen(op, index);
    const mayBeRedex = (term: Term): boolean =>
      term.op === left.op ||
      (term.op.kind === left.op.kind &&
        (isVariable(left) || (collapses(left.op) && !isVariable(term))) &&
        this.shapes.mayOverlap(left, term));
    return within(state, unfrozen).filter(
      (part) =>
        part.args.length > 0 &&
        !this.shapes.isInert(part.op) &&
        variablesOf(part).length > 0 &&
        within(part, unfrozen).some(mayBeRedex),
    );
  }

  /** The condition that a term, if it has `op` on top, is settled. */
  settled(op: Operator, text: string): string {
    return `${this.question(op, text)} = ${this.dialect.yes}`;
  }

  question(op: Operator, text: string): string {
    this.declare(op);
    return this.dialect.call(`settled${op.id}`, text);
  }

  /** Says that a call of the user's stays on top of every instance if no left-hand side can match it. */
  declareStuck(op: Operator): void {
    const { dialect: d } = this;
    const negative = this.negativeNumber(op);
    if (negative) this.lines.push(sentence('eq', this.staysOnTop(op, negative)));
    const { theory } = d;
    const isCall = (other: Operator): boolean =>
      !other.hook &&
      seesWholeSubject({ op: other }) &&
      !theory.isLibrary(other) &&
      other.domain.length > 0;
    // To ask this of a call in a left-hand side could go round in a circle.
    const patterns = subterms(...theory.equationsFor(op).flatMap(({ left }) => left.args));
    if (!isCall(op) || patterns.some((pattern) => isCall(pattern.op))) return;
    const args = d.argumentsOf(op);
    this.lines.push(
      sentence(
        'eq',
        this.staysOnTop(op, applied(op, args)),
        this.alternatives.noneMatches(op, args),
      ),
    );
  }

  /** What is known of a call of `op`, all of whose instances are canonical. */
  canonical(op: Operator, text: string): string[] {
    return [
      ...(this.isDeclared(op) ? [this.settled(op, text)] : []),
      ...(collapses(op) ? [] : [this.staysOnTop(op, text)]),
    ].map((fact) => sentence('eq', fact));
  }

  /** If `op` is the library's minus: the pattern for those of its calls that are data. */
  private negativeNumber(op: Operator): string | undefined {
    const { dialect: d } = this;
    if (op.hook !== 'MinusSymbol' || !d.theory.isLibrary(op)) return undefined;
    const [positive] = op.ranks[0].domain;
    const [successor] = d.theory.signature.hooked('SuccSymbol');
    return positive === successor.ranks[0].range
      ? applied(op, [d.variable('X', positive)])
      : undefined;
  }

  private staysOnTop(op: Operator, text: string): string {
    return `${this.dialect.call('head', text)} = ${this.dialect.name('op', op.id)}`;
  }

  declare(op: Operator): void {
    if (this.declared.has(op)) return;
    this.declared.add(op);
    const { dialect: d, shapes } = this;
    const word = `settled${op.id}`;
    const x = d.variable('X', op.kind);
    const settledIf = (term: string, ...conditions: string[]): void =>
      void this.lines.push(sentence('eq', d.holds(word, term), conditions));
    this.lines.push(`op ${d.name(word)} : ${op.kind.name} -> ${d.answer} [strat (0)] .`);
    settledIf(x, d.fails('open', x));
    if (collapses(op)) settledIf(x, d.fails('same', d.call('top', x), d.name('op', op.id)));
    const equations = d.theory.equationsFor(op);
    const negative = this.negativeNumber(op);
    if (negative) settledIf(negative);
    if (op.hook) return;
    if (seesWholeSubject({ op })) {
      const args = d.argumentsOf(op);
      settledIf(applied(op, args), ...this.alternatives.allRefuted(op, args));
    } else if (shapes.isList(op) && equations.every(({ left }) => left.op === op)) {
      const refutations = equations.map((equation) => {
        const { args } = equation.left;
        const repeats =
          isIdempotence(equation) ||
          args.some((arg, i) => arg === args[i + 1] && shapes.isElement(op, arg));
        const missing = d.call(
          `missing${op.id}`,
          this.alternatives.refuters.instance(equation.left),
          x,
        );
        return `${d.some([...(repeats ? [d.call(`distinct${op.id}`, x)] : []), missing])} = ${d.yes}`;
      });
      settledIf(x, ...refutations);
    }
  }

  /** An equation that picks from a list or a pair in several ways picks by the values. */
  private unambiguous({ id, kind, left, right, condition }: Statement): string[] {
    const { dialect: d } = this;
    const choices = subterms(left).filter(({ op }) => op.assoc || op.comm);
    if (kind !== 'equation' || !seesWholeSubject(left) || choices.length === 0) return [];
    const results = variablesOf(right);
    const bound = variablesOf(left);
    // One that goes on with the rest of the list may well get the same in the end.
    const goesOn = choices.some(({ op, args }) =>
      args.some((arg) => op.assoc && results.includes(arg.op) && isCollector(d.theory, op, arg)),
    );
    if (goesOn || results.length === 0 || !results.every((v) => bound.includes(v))) return [];
    const word = `unique${id}`;
    const [x, y] = ['X', 'Y'].map((letter) => d.variable(letter, left.op.kind));
    const [subject, result] = [left, right].map((term) => d.text(term));
    const { name } = left.op.kind;
    const args = left.args.map((arg) => d.text(arg));
    this.lines.push(
      `op ${d.name(word)} : ${name} ${name} -> ${d.answer} [strat (0)] .`,
      sentence('eq', d.fails(word, subject, y), [
        d.fails('same', result, y),
        `${d.some(args.map((arg) => d.call('open', arg)))} = ${d.yes}`,
        ...condition.map((fragment) => fragmentText(fragment, (term) => d.text(term))),
      ]),
      sentence('eq', d.holds(word, x, y), [], ['owise']),
    );
    return [d.holds(word, subject, result)];
  }
}

/** The variables that occur once in the pattern, and are not among those `used`. */
export function unusedVariables(pattern: Term, used: readonly Operator[]): Set<Operator> {
  const seen = new Set<Term>();
  const repeated = subterms(pattern)
    .flatMap(({ args }) => args)
    .filter((arg) => seen.has(arg) || !seen.add(arg));
  const unused = new Set(variablesOf(pattern));
  for (const variable of [...used, ...variablesOf(...repeated)]) unused.delete(variable);
  return unused;
}
