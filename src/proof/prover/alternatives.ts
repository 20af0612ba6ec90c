import { variablesOf } from '../../term/store.js';
import type { Statement } from '../../term/theory.js';
import {
  collapses,
  isVariable,
  sortOfVariable,
  type Operator,
  type Term,
} from '../../term/types.js';
import { notation } from '../theories/lifting.js';
import { sentence } from '../theories/restate.js';
import { subjectsOf } from './deadlock.js';
import type { Dialect } from './dialect.js';
import { Refuters } from './refuters.js';
import type { Shapes } from './shapes.js';

/** True if an equation with this left-hand side sees the whole of its subject, and only such. */
export const seesWholeSubject = ({ op }: Pick<Term, 'op'>): boolean =>
  op.role !== 'variable' && !op.assoc && !op.iter && !collapses(op);

/** The hooks of the built-ins that compute, and of the values that they compute on. */
const COMPUTING = /(Op|Equality)Symbol$/;
const DATA = /^(Succ|Minus|Division|Float|String|QuotedIdentifier)Symbol$/;

/**
 * Maude takes an `owise` equation when the others do not apply, and of two that overlap the first.
 * On a term with fresh constants, neither may be taken until its alternatives fail on every instance.
 */
export class Alternatives {
  readonly refuters: Refuters;

  constructor(
    private readonly dialect: Dialect,
    private readonly shapes: Shapes,
    private readonly opaque: ReadonlySet<Operator>,
  ) {
    this.refuters = new Refuters(dialect, shapes);
  }

  /** The conditions to put before those of `equation`. The library's plain equations agree with each other. */
  guards(equation: Statement): string[] {
    const { left, right, owise, source } = equation;
    if (!equation.executable) return [];
    const { dialect: d } = this;
    const builtIn = source ? this.builtInFails(left) : [];
    if (!seesWholeSubject(left)) return builtIn;
    const tried = d.theory.equationsFor(left.op);
    const args = left.args.map((arg) => d.text(arg));
    const agrees = (alternative: Statement): boolean =>
      !(owise || source || alternative.source) ||
      (alternative.right === right && variablesOf(right).length === 0);
    const refutations = tried
      .slice(0, tried.indexOf(equation))
      .filter(
        (alternative) => !agrees(alternative) && this.shapes.mayOverlap(alternative.left, left),
      )
      .flatMap((alternative) => this.refuted(alternative, left.op, args));
    return [...builtIn, ...refutations];
  }

  /**
   * A built-in computes before any equation that a user adds to it is tried. Such an equation is safe
   * on fresh constants only if it asks for something that the built-in does not know, such as `oo`.
   */
  private builtInFails({ op, args }: Term): string[] {
    const { dialect: d, shapes } = this;
    if (args.length === 0 || !COMPUTING.test(op.hook ?? '')) return [];
    const data = d.theory.signature.operators.filter(
      ({ hook, zero }) => zero || DATA.test(hook ?? ''),
    );
    const isForeign = (arg: Term): boolean =>
      isVariable(arg)
        ? !data.some(
            (other) => other.kind === arg.op.kind && shapes.canHave(other, sortOfVariable(arg.op)),
          )
        : !arg.op.hook && !arg.op.zero && arg.op.role === 'symbol' && !collapses(arg.op);
    if (op.hook !== 'EqualitySymbol' && args.some(isForeign)) return [];
    return args.map((arg) => d.fails('open', d.text(arg)));
  }

  /** The conditions that no equation applies to any instance of `op` on these arguments. */
  allRefuted(op: Operator, args: readonly string[]): string[] {
    return this.dialect.theory
      .equationsFor(op)
      .flatMap((alternative) => this.refuted(alternative, op, args));
  }

  /**
   * The same by the left-hand sides alone. These only descend into the arguments, so they end even
   * where a condition calls `op` again.
   */
  noneMatches(op: Operator, args: readonly string[]): string[] {
    return this.dialect.theory.equationsFor(op).flatMap((equation) => {
      const stem = equation.condition.length > 0 ? 'misses' : 'fails';
      return this.refuted({ ...equation, condition: [] }, op, args, stem);
    });
  }

  /** The predicates that together say that the rule applies at the top of no instance of a term. */
  neverFires(rule: Statement): string[] | undefined {
    const { kind } = rule.left.op;
    return subjectsOf(this.dialect.theory, rule)?.map((subject, i) => {
      // The rule is refuted as if it were an equation of a function that takes the term.
      const op = notation('', { domain: [kind] });
      const left = { ...subject, op, args: [subject] };
      const word = `stuck${rule.id}-${i}`;
      if (!this.refuters.has(word)) this.refuters.define(word, { ...rule, left }, op);
      return word;
    });
  }

  private refuted(
    alternative: Statement,
    op: Operator,
    args: readonly string[],
    stem = 'fails',
  ): string[] {
    const refuter = this.refuter(alternative, op, stem);
    const orders = op.comm ? [args, args.toReversed()] : [args];
    return orders.map((order) => this.dialect.holds(refuter, ...order));
  }

  /** The predicate on the arguments of `op` that says that `alternative` applies to no instance. */
  private refuter(alternative: Statement, op: Operator, stem: string): string {
    const { dialect: d } = this;
    const word = `${stem}${alternative.id}at${op.id}`;
    if (this.refuters.has(word)) return word;
    // Maude has just tried the alternative, and these arguments are their own only instance.
    const xs = d.argumentsOf(op);
    const closed = xs.map((x) => d.fails('open', x));
    if (!this.opaque.has(op))
      this.refuters.lines.push(sentence('eq', d.holds(word, ...xs), closed));
    this.refuters.define(word, alternative, op);
    return word;
  }
}
