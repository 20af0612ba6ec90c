import { hasWarning, prefix, resultsOf, unexpected } from '../../maude/driver/evaluate.js';
import type { Session } from '../../maude/session/session.js';
import type { Specification } from '../../maude/session/specification.js';
import type { SequentTerms } from '../../slice/sequent.js';
import { refine } from '../../term/substitution.js';
import { isVariable, type Operator, type Substitution, type Term } from '../../term/types.js';
import type { ScriptClaim } from '../strategy/claim.js';
import { Follower } from '../strategy/follow.js';
import { fragmentText } from '../theories/restate.js';

/** A term that ran through the sliced states, with those after the first as patterns. */
export interface Replayed {
  readonly kind: 'replayed';
  readonly start: Term;
  readonly states: readonly Term[];
}

/** How a concretization fared. `at` counts the sliced states after the first. */
export type Outcome =
  | Replayed
  | { readonly kind: 'outside' }
  | { readonly kind: 'failed'; readonly start: Term; readonly at: number; readonly test?: string };

/** Maude parses a longer strategy slowly. */
const STEPS_PER_COMMAND = 100;

/** Has Maude run a term through the states of a slice. Nothing of our own engine takes part. */
export class Replay {
  constructor(
    private readonly spec: Specification,
    private readonly session: Session,
    private readonly sequent: SequentTerms,
    private readonly script?: ScriptClaim,
  ) {}

  /** `asWritten` values are left unreduced, as the witness of a reduction must be. */
  async run(given: Substitution, asWritten: boolean): Promise<Outcome> {
    const { store } = this.spec.theory;
    const { from, via, to, equational, rules } = this.sequent;
    const values = await this.meet(asWritten ? given : await this.reduced(given));
    if (!values) return { kind: 'outside' };
    const start = store.substitute(from, values);
    const states = [...via, to].map((state) => store.substitute(state, values));
    if (this.script) {
      const spec = { ...this.spec, session: this.session };
      const miss = await new Follower(spec, this.script, start, values).follow();
      return miss ? { kind: 'failed', start, ...miss } : { kind: 'replayed', start, states };
    }
    const stepping = !equational && rules.length > 0;
    let current = start;
    for (let at = 0; at < states.length; at += STEPS_PER_COMMAND) {
      const part = states.slice(at, at + STEPS_PER_COMMAND);
      const next = await this.advance(current, part, stepping);
      if (!next)
        return {
          kind: 'failed',
          start,
          at: at + (await this.firstMiss(current, part, stepping)) + 1,
        };
      current = next;
    }
    return { kind: 'replayed', start, states };
  }

  /** The values that changed, in canonical form, unless that has left the sort of their hole. */
  private async reduced(values: Substitution): Promise<Substitution | undefined> {
    const { terms, theory } = this.spec;
    const changed = [...values].filter(([hole, value]) => value !== this.sequent.witness.get(hole));
    const answer = await this.ask(
      changed.map(([, value]) => `reduce ${prefix(value)} .`).join('\n'),
    );
    const sorts = [...answer.matchAll(/^result (\S+): /gm)].map(([, name]) =>
      theory.signature.findSort(name),
    );
    const results = resultsOf(answer);
    if (
      !changed.every(
        ([hole], i) =>
          sorts[i] === hole.ranks[0].range || sorts[i]?.supersorts.has(hole.ranks[0].range),
      )
    )
      return undefined;
    const canonical = changed.map(
      ([hole], i) => [hole, terms.read(results[i], hole.kind)] as const,
    );
    return refine(theory.store, values, new Map(canonical));
  }

  /** The values with those that the condition defines, if they meet it. */
  private async meet(values: Substitution | undefined): Promise<Substitution | undefined> {
    const { terms, theory } = this.spec;
    const { condition } = this.sequent;
    if (!values || condition.length === 0) return values;
    const text = (term: Term): string => prefix(theory.store.substitute(term, values));
    // Matching the term with itself binds any variables that the user left in it.
    const subject = text(this.sequent.from);
    const fragments = condition.map((fragment) =>
      fragmentText(fragment, (term) => `(${text(term)})`),
    );
    const answer = await this.ask(
      `match [1] ${subject} <=? ${subject} such that ${fragments.join(' /\\ ')} .`,
    );
    if (!/^(Matcher|Solution) 1\b/m.test(answer)) return undefined;
    const all = new Map<Operator, Term>(values);
    for (const [, name, value] of answer.matchAll(/^(\S+) --> (.*)$/gm)) {
      const variable = terms.read(name);
      if (isVariable(variable)) all.set(variable.op, terms.read(value, variable.op.kind));
    }
    return all;
  }

  /** Where one rule step for each pattern, or none at all, can take `start`. */
  private async advance(
    start: Term,
    patterns: readonly Term[],
    stepping: boolean,
  ): Promise<Term | undefined> {
    const moves = patterns.map(
      (pattern) => `${stepping ? '(all) ; ' : ''}(match ${prefix(pattern)})`,
    );
    const [result] = resultsOf(
      await this.ask(`dsrewrite [1] ${prefix(start)} using ${moves.join(' ; ')} .`),
    );
    return result === undefined ? undefined : this.spec.terms.read(result, start.op.kind);
  }

  private async firstMiss(
    start: Term,
    patterns: readonly Term[],
    stepping: boolean,
  ): Promise<number> {
    let [reached, missed] = [0, patterns.length];
    while (missed - reached > 1) {
      const middle = (reached + missed) >> 1;
      if (await this.advance(start, patterns.slice(0, middle), stepping)) reached = middle;
      else missed = middle;
    }
    return reached;
  }

  private async ask(command: string): Promise<string> {
    const answer = await this.session.maude.ask(command);
    if (hasWarning(answer) && /parse|token|ambiguous/.test(answer))
      throw unexpected('the replay of a slice', answer);
    return answer;
  }
}
