import type { Declaration } from '../../term/signature.js';
import type { TermStore } from '../../term/store.js';
import type { Fragment, Theory } from '../../term/theory.js';
import { collapses, isTruth, type Operator, type Sort, type Term } from '../../term/types.js';

/** A fragment, with a key that it shares with the other ways to say the same. */
export interface Keyed {
  readonly key: string;
  readonly fragment: Fragment;
}

const OPPOSITES: Readonly<Record<string, string | undefined>> = {
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

const orderKey = (relation: string, a: Term, b: Term): string =>
  relation.startsWith('>')
    ? `${b.id} ${relation.replace('>', '<')} ${a.id}`
    : `${a.id} ${relation} ${b.id}`;

/** Words the guards of one condition plainly, and knows the little arithmetic that shortens it. */
export class Comparisons {
  private readonly orders = new Set<string>();

  private readonly store: TermStore;

  constructor(private readonly theory: Theory) {
    this.store = theory.store;
  }

  /** That `A == B` is true says that the two are equal, and that it is false denies it. */
  claimOf(left: Term, right: Term, equal: boolean): { left: Term; right: Term; equal: boolean } {
    const { hook, name } = left.op;
    const truth = right.op.hook === 'SystemTrue';
    const compares = hook === 'EqualitySymbol' && (name === '_==_' || name === '_=/=_');
    if (!equal || !compares || (!truth && right.op.hook !== 'SystemFalse'))
      return { left, right, equal };
    return { left: left.args[0], right: left.args[1], equal: truth === (name === '_==_') };
  }

  /** An equation between two terms, as equations between the parts in which they differ. */
  decompose(left: Term, right: Term): [Term, Term][] {
    const parts: [Term, Term][] = [];
    const stack: [Term, Term][] = [[left, right]];
    for (let pair = stack.pop(); pair; pair = stack.pop()) {
      const [a, b] = pair;
      const { op } = a;
      if (a === b) continue;
      if (op !== b.op || !this.isFree(op)) parts.push(pair);
      else if (a.count === b.count)
        for (let i = a.args.length - 1; i >= 0; i--) stack.push([a.args[i], b.args[i]]);
      else {
        const common = a.count < b.count ? a.count : b.count;
        parts.push([
          this.store.make(op, a.args, a.count - common),
          this.store.make(op, b.args, b.count - common),
        ]);
      }
    }
    return parts;
  }

  equal(left: Term, right: Term): Keyed {
    if (isTruth(left)) [left, right] = [right, left];
    const { hook, hookData = '', domain } = left.op;
    // An order that the user has extended need not be total, nor agree with its converse.
    const opposite = hook && this.theory.isLibrary(left.op) && OPPOSITES[hookData];
    if (opposite && right.op.hook === 'SystemFalse') {
      const { signature } = this.store;
      const op = signature
        .hooked(hook)
        .find((o) => o.hookData === opposite && o.domain[0] === domain[0]);
      if (op && this.theory.isLibrary(op))
        return this.equal(this.store.make(op, left.args), this.truth(op.kind));
    }
    const fragment: Fragment = { kind: 'equality', left, right };
    if (!opposite || right.op.hook !== 'SystemTrue') {
      return { key: `${Math.min(left.id, right.id)} = ${Math.max(left.id, right.id)}`, fragment };
    }
    const key = orderKey(hookData, left.args[0], left.args[1]);
    this.orders.add(key);
    return { key, fragment };
  }

  unequal(left: Term, right: Term): Keyed {
    const { signature } = this.store;
    const op = signature.instance(signature.polymorph('_=/=_') as Declaration, left.op.kind);
    return {
      key: `${Math.min(left.id, right.id)} =/= ${Math.max(left.id, right.id)}`,
      fragment: {
        kind: 'equality',
        left: this.store.make(op, [left, right]),
        right: this.truth(op.kind),
      },
    };
  }

  /** True for `X - Y : Nat` on integers, once `X >= Y` has been stated. */
  givesSort(term: Term, sort: Sort, sortOf: (term: Term) => Sort): boolean {
    const { op, args } = term;
    if (op.hookData !== '-' || args.length !== 2 || sort.name !== 'Nat') return false;
    if (!this.theory.isLibrary(op)) return false;
    const stated = ['<', '<='].some((relation) =>
      this.orders.has(orderKey(relation, args[1], args[0])),
    );
    return stated && sortOf(term).name === 'Int';
  }

  private isFree(op: Operator): boolean {
    const plain = !op.assoc && !op.comm && !collapses(op) && !op.strategy;
    return (
      plain && (!op.hook || op.hook === 'SuccSymbol') && this.theory.equationsFor(op).length === 0
    );
  }

  private truth(kind: Sort): Term {
    const truths = this.store.signature.hooked('SystemTrue');
    return this.store.constant(truths.find((op) => op.kind === kind) ?? truths[0]);
  }
}
