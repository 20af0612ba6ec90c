import { disjoint, preferredTo } from '../../term/overlap.js';
import { subterms } from '../../term/store.js';
import { termsOf, type Statement, type Theory } from '../../term/theory.js';
import type { Operator } from '../../term/types.js';
import type { Node, Step } from '../../trace/node.js';

/**
 * Where a part of a program could go on for ever although the whole ends. Maude evaluates the data
 * that a slice hides too, and without the equation that stops a recursion, or with a test that is
 * stuck, nothing stops it.
 */
export class Recursion {
  /** The operators from which the program's equations lead to a recursive call. */
  private readonly operators = new Set<Operator>();

  /** For an equation outside the program: whether one in it could apply in its place. */
  private readonly replaceable = new Map<Statement, boolean>();

  constructor(
    private readonly theory: Theory,
    private readonly program: ReadonlySet<Statement>,
  ) {
    const calls = new Map<Operator, Operator[]>();
    for (const { kind, source, left, right, condition } of program) {
      if (kind === 'rule' || !source) continue;
      const called = subterms(
        ...(kind === 'equation' ? [right] : []),
        ...condition.flatMap(termsOf),
      );
      calls.set(left.op, [...(calls.get(left.op) ?? []), ...called.map(({ op }) => op)]);
      this.operators.add(left.op);
    }
    for (let size = Infinity; this.operators.size < size;) {
      size = this.operators.size;
      for (const [op, called] of calls)
        if (!called.some((other) => this.operators.has(other))) this.operators.delete(op);
    }
  }

  /** The equations whose failure a recursive one of the program relies on. */
  stoppers(): Statement[] {
    return [...this.program]
      .filter(({ kind, left }) => kind === 'equation' && this.operators.has(left.op))
      .flatMap((equation) => preferredTo(this.theory, equation, equation.left.op));
  }

  /** Whether a recursion could take another course if the step were not taken as it was. */
  steers({ statement, redex }: Step): boolean {
    const { theory, program, operators } = this;
    if (redex.op.hook === 'BranchSymbol') return !statement && this.hasCallIn(redex);
    if (statement?.kind !== 'equation' || !operators.has(redex.op)) return false;
    if (program.has(statement)) return true;
    let replaced = this.replaceable.get(statement);
    if (replaced === undefined) {
      replaced = theory
        .equationsFor(redex.op)
        .some((other) => program.has(other) && !disjoint(theory, other.left, statement.left));
      this.replaceable.set(statement, replaced);
    }
    return replaced;
  }

  /** Looks only at what was written together with the conditional. */
  private hasCallIn(conditional: Node): boolean {
    const nodes = new Set(conditional.args.slice(1));
    for (const { op, args, born } of nodes) {
      if (born !== conditional.born) continue;
      if (this.operators.has(op)) return true;
      for (const arg of args) nodes.add(arg);
    }
    return false;
  }
}
