import { foldTerm, variablesOf } from '../../term/store.js';
import { termsOf, type Statement } from '../../term/theory.js';
import type { Operator, Substitution, Term } from '../../term/types.js';
import { frozenVariables } from '../theories/proof-laws.js';
import { rewritableKinds } from '../theories/redexes.js';
import { fill, occurrences, type Frame } from './contexts.js';
import { firingOf, Moves, type Firing, type Move } from './moves.js';

type Pair = readonly [Move, Move];

const occurrenceCount = (term: Term, variable: Operator): number =>
  foldTerm<number>(term, new Map(), (t, counts) =>
    counts.reduce((a, b) => a + b, t.op === variable ? 1 : 0),
  );

/** The variables whose value the rule moves, once and unread, to a place that is not frozen. */
function carriedVariables({ left, right, condition }: Statement): Operator[] {
  const fixed = new Set([
    ...frozenVariables(left, right),
    ...variablesOf(...condition.flatMap(termsOf)),
  ]);
  return variablesOf(left).filter(
    (v) => !fixed.has(v) && occurrenceCount(left, v) === 1 && occurrenceCount(right, v) === 1,
  );
}

/** Finds the ways to do two consecutive steps in the other order, by the laws of Proof(R). */
export class Exchanger extends Moves {
  private readonly exchanged = new Map<string, Pair[]>();
  private readonly rewritable = rewritableKinds(this.spec.theory);

  /** Every pair of moves that does the firing of `second`, then that of `first`. */
  async exchanges(first: Move, second: Move): Promise<Pair[]> {
    const key = `${first.id} ${second.id}`;
    let pairs = this.exchanged.get(key);
    if (!pairs) {
      for (const move of [first, second]) if (await this.isBlurred(move)) this.incomplete = true;
      pairs = [
        ...(await this.disjoint(first, second)),
        ...(await this.innerFirst(first, second)),
        ...(await this.outerFirst(first, second)),
      ];
      this.exchanged.set(key, pairs);
    }
    return pairs;
  }

  /**
   * True if equations merged what the move made with what lay around it, or with a value that it
   * carried. The laws hold modulo equations, so another step may then pass it in a way that we miss.
   */
  private async isBlurred(move: Move): Promise<boolean> {
    const { rule, substitution } = move.firing;
    const result = await this.resultIn(move);
    if (!result) return true;
    for (const variable of carriedVariables(rule).filter(({ kind }) => this.rewritable.has(kind)))
      if ((await this.settle(rule.right, substitution, variable)) !== result) return true;
    return false;
  }

  /** Functoriality: the second redex was already there, beside the first. */
  private async disjoint(first: Move, second: Move): Promise<Pair[]> {
    const { store } = this.spec.theory;
    const [a, b] = [first.firing, second.firing];
    const pairs: Pair[] = [];
    for (const place of occurrences(first.context, this.redex(b))) {
      const both = (inA: Term, inB: Term): Term =>
        this.plug(fill(store, place, this.spare(b)), a, inA, b, inB);
      const result = await this.resultIn(first);
      // Where equations reshaped the state, only the outcome can identify the step.
      const sameStep = result
        ? both(result, this.hole(b)) === second.context
        : (await this.reduce(both(this.contractum(a), this.contractum(b)))) === second.after;
      if (!sameStep) continue;
      const early = await this.perform(b, both(this.redex(a), this.hole(b)));
      const left = await this.resultIn(early);
      const contexts = left
        ? [both(this.hole(a), left)]
        : occurrences(early.after, this.redex(a)).map((found) => fill(store, found, this.hole(a)));
      for (const context of contexts) {
        const late = await this.perform(a, context);
        if (late.after === second.after) pairs.push([early, late]);
      }
    }
    return pairs;
  }

  /** The exchange law, left to right: the second step is inside a value that the first carried. */
  private async innerFirst(outer: Move, inner: Move): Promise<Pair[]> {
    const pairs: Pair[] = [];
    for (const [variable, value] of this.carried(outer, this.redex(inner.firing))) {
      const pair = await this.nested(outer, variable, value, inner.firing);
      if (pair && pair.outerFirst[1] === inner) pairs.push(pair.innerFirst);
    }
    return pairs;
  }

  /** The exchange law, right to left: the second step carries what the first made. */
  private async outerFirst(inner: Move, outer: Move): Promise<Pair[]> {
    const result = await this.resultIn(inner);
    const pairs: Pair[] = [];
    for (const [variable, value] of result ? this.carried(outer, result) : []) {
      const pair = await this.nested(outer, variable, value, inner.firing);
      if (pair && pair.innerFirst[0] === inner && pair.innerFirst[1] === outer)
        pairs.push(pair.outerFirst);
    }
    return pairs;
  }

  /** Each variable that the move carries, with each way to see `part` in its value. */
  private carried({ firing }: Move, part: Term): [Operator, (filling: Term) => Term][] {
    const { store } = this.spec.theory;
    return carriedVariables(firing.rule).flatMap((variable) =>
      occurrences(firing.substitution.get(variable) as Term, part).map(
        (place): [Operator, (filling: Term) => Term] => [
          variable,
          (filling) => fill(store, place, filling),
        ],
      ),
    );
  }

  /** Both sides of the exchange law, for `inner` fired in the value of a variable of `outer`. */
  private async nested(
    { firing: outer, context }: Move,
    variable: Operator,
    value: (filling: Term) => Term,
    inner: Firing,
  ): Promise<{ outerFirst: Pair; innerFirst: Pair } | undefined> {
    const holding = (term: Term): Firing =>
      firingOf(outer.rule, new Map(outer.substitution).set(variable, term));
    const values = [value(this.redex(inner)), await this.reduce(value(this.contractum(inner)))];
    for (const term of values) if (!(await this.fits(term, variable))) return undefined;
    const [before, after] = values.map(holding);
    const open = holding(value(this.hole(inner)));
    const outerMove = await this.perform(before, context);
    const carriedTo = await this.settle(outer.rule.right, open.substitution, variable);
    const outerFirst: Pair = [
      outerMove,
      await this.perform(inner, this.plug(context, outer, carriedTo)),
    ];
    const innerFirst: Pair = [
      await this.perform(inner, this.plug(context, outer, this.redex(open))),
      await this.perform(after, context),
    ];
    const meet = ([a, b]: Pair): boolean =>
      a.after === this.plug(b.context, b.firing, this.redex(b.firing));
    const lawful =
      meet(outerFirst) && meet(innerFirst) && outerFirst[1].after === innerFirst[1].after;
    return lawful ? { outerFirst, innerFirst } : undefined;
  }

  /** An instance of `term`, reduced except above `variable`, whose value has a hole in it. */
  private async settle(term: Term, substitution: Substitution, variable: Operator): Promise<Term> {
    const { store } = this.spec.theory;
    const [path = []] = occurrences(term, store.constant(variable));
    const reduced = async (args: readonly Term[]): Promise<Term[]> =>
      Promise.all(args.map((arg) => this.reduce(store.substitute(arg, substitution))));
    const frames: Frame[] = [];
    for (const frame of path)
      frames.push({ ...frame, left: await reduced(frame.left), right: await reduced(frame.right) });
    return fill(store, frames, substitution.get(variable) as Term);
  }
}
