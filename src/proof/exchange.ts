import { prefix, resultsOf, unexpected } from '../maude/evaluate.js';
import type { Specification } from '../maude/specification.js';
import { foldTerm, variablesOf } from '../term/store.js';
import { termsOf, type Statement } from '../term/theory.js';
import { sortOfVariable, type Operator, type Substitution, type Term } from '../term/types.js';
import { contextOf, fill, occurrences, type Frame } from './contexts.js';
import { Names } from './names.js';
import { frozenVariables } from './proof-laws.js';
import type { RuleApplication } from './run.js';

/** An instance of a rule, wherever it is applied. */
export interface Firing {
  readonly rule: Statement;
  readonly substitution: Substitution;
  /** Equal for premises that are the same computations. */
  readonly premises: string;
  /** Equal for the same instance with the same premises. */
  readonly key: string;
}

/** A firing in its place. Moves are interned. */
export interface Move {
  readonly id: number;
  readonly firing: Firing;
  /** The state, with a variable for the redex. */
  readonly context: Term;
  readonly after: Term;
}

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
export class Exchanger {
  private readonly moves = new Map<string, Move>();
  private readonly exchanged = new Map<string, Pair[]>();
  private readonly answers = new Map<string, string>();
  private readonly holeName: string;

  constructor(private readonly spec: Specification) {
    this.holeName = new Names(spec.theory).fresh('$hole');
  }

  moveOf(step: RuleApplication, premises: string): Move {
    const firing = firingOf(step.statement, step.substitution, premises);
    const context = fill(this.spec.theory.store, contextOf(step), this.hole(firing));
    return this.move(firing, context, step.after);
  }

  /** Every pair of moves that does the firing of `second`, then that of `first`. */
  async exchanges(first: Move, second: Move): Promise<Pair[]> {
    const key = `${first.id} ${second.id}`;
    let pairs = this.exchanged.get(key);
    if (!pairs) {
      pairs = [
        ...(await this.disjoint(first, second)),
        ...(await this.innerFirst(first, second)),
        ...(await this.outerFirst(first, second)),
      ];
      this.exchanged.set(key, pairs);
    }
    return pairs;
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
      firingOf(outer.rule, new Map(outer.substitution).set(variable, term), outer.premises);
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

  private async perform(firing: Firing, context: Term): Promise<Move> {
    return this.move(
      firing,
      context,
      await this.reduce(this.plug(context, firing, this.contractum(firing))),
    );
  }

  /** What the move left in the place of its redex, unless equations changed its context too. */
  private async resultIn({ firing, context, after }: Move): Promise<Term | undefined> {
    const contractum = this.contractum(firing);
    if (this.plug(context, firing, contractum) === after) return contractum;
    const reduced = await this.reduce(contractum);
    return this.plug(context, firing, reduced) === after ? reduced : undefined;
  }

  private move(firing: Firing, context: Term, after: Term): Move {
    const key = `${context.id} ${firing.key}`;
    let move = this.moves.get(key);
    if (!move) this.moves.set(key, (move = { id: this.moves.size, firing, context, after }));
    return move;
  }

  /** Fills the hole of a context, and its spare hole if it has one. */
  private plug(
    context: Term,
    firing: Firing,
    filling: Term,
    other?: Firing,
    otherFilling?: Term,
  ): Term {
    const substitution = new Map([[this.hole(firing).op, filling]]);
    if (other && otherFilling) substitution.set(this.spare(other).op, otherFilling);
    return this.spec.theory.store.substitute(context, substitution);
  }

  private hole({ rule }: Firing, suffix = ''): Term {
    const { store, signature } = this.spec.theory;
    return store.constant(signature.variable(this.holeName + suffix, rule.left.op.kind));
  }

  private spare(firing: Firing): Term {
    return this.hole(firing, '2');
  }

  private redex({ rule, substitution }: Firing): Term {
    return this.spec.theory.store.substitute(rule.left, substitution);
  }

  private contractum({ rule, substitution }: Firing): Term {
    return this.spec.theory.store.substitute(rule.right, substitution);
  }

  private async reduce(term: Term): Promise<Term> {
    const answer = await this.ask(`reduce ${prefix(term)} .`);
    const [text] = resultsOf(answer);
    if (text === undefined) throw unexpected('reduce', answer);
    return this.spec.terms.read(text, term.op.kind);
  }

  private async fits(term: Term, variable: Operator): Promise<boolean> {
    const pattern = `${this.holeName}:${sortOfVariable(variable).name}`;
    return !(await this.ask(`match [1] ${pattern} <=? ${prefix(term)} .`)).includes('No match.');
  }

  private async ask(command: string): Promise<string> {
    let answer = this.answers.get(command);
    if (answer === undefined)
      this.answers.set(command, (answer = await this.spec.session.maude.ask(command)));
    return answer;
  }
}

function firingOf(rule: Statement, substitution: Substitution, premises: string): Firing {
  const values = [...substitution].sort(([a], [b]) => a.id - b.id).map(([, value]) => value.id);
  return { rule, substitution, premises, key: `${rule.id}(${values.join(' ')})${premises}` };
}
