import { prefix, resultsOf, unexpected } from '../../maude/driver/evaluate.js';
import type { Specification } from '../../maude/session/specification.js';
import { subterms } from '../../term/store.js';
import type { Statement } from '../../term/theory.js';
import { sortOfVariable, type Operator, type Substitution, type Term } from '../../term/types.js';
import { Names } from '../theories/names.js';
import { fragmentText } from '../theories/restate.js';
import { fill, occurrences } from './contexts.js';
import { matchesIn } from './matches.js';
import type { RuleApplication } from './run.js';

/** How many matches of one rule at one subterm are looked at. */
const MOST_MATCHES = 1_000;

/** An instance of a rule, wherever it is applied. */
export interface Firing {
  readonly rule: Statement;
  readonly substitution: Substitution;
  /** Equal for the same instance. */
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

/** Fires rules in given places, with Maude reducing the results. */
export class Moves {
  /** True once some way to read a step, or to exchange two, may have been missed. */
  incomplete = false;
  private readonly moves = new Map<string, Move>();
  private readonly answers = new Map<string, string>();
  private readonly holeName: string;

  constructor(protected readonly spec: Specification) {
    this.holeName = new Names(spec.theory).fresh('$hole');
  }

  moveOf({ statement, substitution, context, after }: RuleApplication): Move {
    const firing = firingOf(statement, substitution);
    return this.move(firing, fill(this.spec.theory.store, context, this.hole(firing)), after);
  }

  /** Every move with the step's label between its two states: a saved path says no more than that. */
  async readingsOf(step: RuleApplication): Promise<Move[]> {
    const { store, statements } = this.spec.theory;
    const own = this.moveOf(step);
    const firings = new Map([[own.firing.key, own.firing]]);
    for (const rule of statements) {
      if (rule.kind !== 'rule' || !rule.executable || rule.label !== step.statement.label) continue;
      for (const firing of await this.firingsIn(step.before, rule)) firings.set(firing.key, firing);
    }
    const moves = await Promise.all(
      [...firings.values()].flatMap((firing) =>
        occurrences(step.before, this.redex(firing)).map((place) =>
          this.perform(firing, fill(store, place, this.hole(firing))),
        ),
      ),
    );
    return [...new Set([own, ...moves.filter(({ after }) => after === step.after)])];
  }

  /** Maude's `xmatch` takes no rewrite condition, so a rule that has one is not matched again. */
  private async firingsIn(state: Term, rule: Statement): Promise<Firing[]> {
    const { left, condition } = rule;
    if (condition.some(({ kind }) => kind === 'rewrite')) {
      this.incomplete = true;
      return [];
    }
    const guard = condition.map((fragment) => fragmentText(fragment)).join(' /\\ ');
    const answers = await Promise.all(
      subterms(state)
        .filter(({ op }) => op.kind === left.op.kind)
        .map((term) =>
          this.ask(
            `xmatch [${MOST_MATCHES}] ${prefix(left)} <=? ${prefix(term)}${guard && ` such that ${guard}`} .`,
          ),
        ),
    );
    return answers.flatMap((answer) => {
      const matches = matchesIn(answer, (text, kind) => this.spec.terms.read(text, kind));
      this.incomplete ||= matches.length === MOST_MATCHES;
      return matches.map((match) => firingOf(rule, match));
    });
  }

  protected async perform(firing: Firing, context: Term): Promise<Move> {
    return this.move(
      firing,
      context,
      await this.reduce(this.plug(context, firing, this.contractum(firing))),
    );
  }

  /** What the move left in the place of its redex, unless equations changed its context too. */
  protected async resultIn({ firing, context, after }: Move): Promise<Term | undefined> {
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
  protected plug(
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

  protected hole({ rule }: Firing, suffix = ''): Term {
    const { store, signature } = this.spec.theory;
    return store.constant(signature.variable(this.holeName + suffix, rule.left.op.kind));
  }

  protected spare(firing: Firing): Term {
    return this.hole(firing, '2');
  }

  protected redex({ rule, substitution }: Firing): Term {
    return this.spec.theory.store.substitute(rule.left, substitution);
  }

  protected contractum({ rule, substitution }: Firing): Term {
    return this.spec.theory.store.substitute(rule.right, substitution);
  }

  protected async reduce(term: Term): Promise<Term> {
    const answer = await this.ask(`reduce ${prefix(term)} .`);
    const [text] = resultsOf(answer);
    if (text === undefined) throw unexpected('reduce', answer);
    return this.spec.terms.read(text, term.op.kind);
  }

  protected async fits(term: Term, variable: Operator): Promise<boolean> {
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

export function firingOf(rule: Statement, substitution: Substitution): Firing {
  const values = [...substitution].sort(([a], [b]) => a.id - b.id).map(([, value]) => value.id);
  return { rule, substitution, key: `${rule.id}(${values.join(' ')})` };
}
