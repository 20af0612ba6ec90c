import { CommandOracle } from '../../maude/driver/strategy-oracle.js';
import type { Specification } from '../../maude/session/specification.js';
import { fill, plug, type Context } from '../../strategy/context.js';
import { each, Matches, reduced, substituted, type Oracle } from '../../strategy/oracle.js';
import { boundText, strategyText } from '../../strategy/print.js';
import { termsIn, type Strategy } from '../../strategy/strategy.js';
import { printCondition } from '../../term/print-statement.js';
import { print } from '../../term/print.js';
import { variablesOf } from '../../term/store.js';
import type { Fragment, Theory } from '../../term/theory.js';
import type { Operator, Substitution, Term } from '../../term/types.js';
import type { ClaimedStep, ClaimedTest, ScriptClaim, Sliced, Stage } from './claim.js';

/** How far a term got: the number of kept steps that it took, and what it then failed. */
export interface Miss {
  readonly at: number;
  readonly test?: string;
}

/** One state, with more and more of what is around the last step reduced. */
type Forms = readonly Term[];

/** Has Maude take a concretization through the stages of a claim, one step at a time. */
export class Follower {
  private readonly theory: Theory;
  private readonly oracle: Oracle;
  private miss: Miss = { at: 0 };

  constructor(
    spec: Specification,
    private readonly claim: ScriptClaim,
    private readonly start: Term,
    /** The values of the holes of the first state and of the condition. */
    private readonly values: Substitution,
  ) {
    this.theory = spec.theory;
    this.oracle = new CommandOracle(spec, 'dsrewrite', start);
  }

  /** Nothing if the term gets through. Hidden data may give a step several results, so this backtracks. */
  async follow(): Promise<Miss | undefined> {
    const { stages } = this.claim;
    const seen = new Set<string>();
    const stack: AsyncIterator<Forms>[] = [];
    for (let forms: Forms | undefined = [(await reduced(this.oracle, this.start)).value]; ;) {
      const at = stack.length;
      if (forms && seen.size < seen.add(`${at} ${forms[0].id}`).size) {
        const fitting = await this.passes(at, forms);
        const { next } = stages[at];
        if (fitting && !next) return undefined;
        if (fitting && next) stack.push(this.successors(fitting, next, stages[at + 1]));
      }
      if (stack.length === 0) return this.miss;
      const step: IteratorResult<Forms> = await stack[stack.length - 1].next();
      if (step.done) stack.pop();
      forms = step.done ? undefined : step.value;
    }
  }

  /** The forms from the first that matches the stage's state, if they pass its tests. */
  private async passes(at: number, forms: Forms): Promise<Forms | undefined> {
    const { state, tests } = this.claim.stages[at];
    // The first state is shown as it was written, and a term is an instance of it already.
    const fits =
      at === 0 && this.claim.stages.length > 1
        ? [true]
        : await Promise.all(forms.map((form) => this.matches(state, form)));
    if (!fits.includes(true)) return undefined;
    const passed = await Promise.all(tests.map((test) => this.passesTest(test, forms)));
    const failed = tests[passed.indexOf(false)] as ClaimedTest | undefined;
    const miss = failed ? { at, test: describe(failed) } : { at: at + 1 };
    if (miss.at > this.miss.at || (failed && at === this.miss.at)) this.miss = miss;
    return failed ? undefined : forms;
  }

  private async *successors(
    forms: Forms,
    { move, redex }: ClaimedStep,
    { state }: Stage,
  ): AsyncGenerator<Forms> {
    const { theory, oracle } = this;
    const names = variablesOf(...termsIn(move)).filter((name) => this.claim.given.has(name));
    const given = await this.valuesOf(
      names.map((name) => [name, this.claim.given.get(name) as Sliced]),
    );
    if (!redex) {
      const pattern = theory.store.substitute(state, this.values);
      const check: Strategy = { kind: 'match', prefix: '', pattern, condition: [], parts: [] };
      const whole = forms[forms.length - 1];
      const text = boundText(strategyText({ kind: ';', parts: [move, check] }), whole, given);
      for await (const { value } of each(oracle.run(text, whole))) yield [value];
      return;
    }
    const wanted = { pattern: redex, condition: [] };
    for (const form of forms) {
      for await (const { context, portion } of new Matches(
        theory,
        oracle,
        wanted,
        new Map(),
        form,
        'anywhere',
      )) {
        const results = oracle.run(boundText(strategyText(move), portion, given), portion);
        for await (const { value } of each(results)) yield await this.formsOf(context, value);
      }
    }
  }

  private async formsOf(context: Context, result: Term): Promise<Forms> {
    const { store } = this.theory;
    const forms = new Set([plug(store, context, result)]);
    for (let [frame, term] = [context, result]; frame; frame = frame.outer) {
      term = (await reduced(this.oracle, fill(store, frame, term))).value;
      forms.add(plug(store, frame.outer, term));
    }
    return [...forms];
  }

  private async passesTest(test: ClaimedTest, forms: Forms): Promise<boolean> {
    const { theory, oracle } = this;
    const { action, subject, partial } = test;
    const scope = await this.valuesOf([...test.scope]);
    if (action.kind === 'call') {
      const args = action.args.map((arg) => theory.store.substitute(arg, scope));
      const matches = action.patterns.map((pattern, i): Fragment => ({
        kind: 'match',
        pattern,
        term: args[i],
      }));
      return !!(await oracle.solve([...matches, ...action.condition]).at(0));
    }
    const passesOn = async (term: Term): Promise<boolean> => {
      if (action.kind !== 'match')
        return !!(await oracle.run(boundText(action.strategy, term, scope), term).at(0));
      const pattern = theory.store.substitute(action.patterns[0], scope);
      return !!(await oracle
        .match(pattern, substituted(theory, action.condition, scope), term, false)
        .at(0));
    };
    const { path, focus } = action.at;
    const shown = theory.store.substitute(subject, this.values);
    // An identity is in no state, and yet any list has it.
    if (focus.others && shown.ground && (await passesOn(shown))) return true;
    const reach = path.length === 0 && !partial && !focus.others ? 'top' : 'anywhere';
    for (const form of forms) {
      const places = new Matches(
        theory,
        oracle,
        { pattern: shown, condition: [] },
        new Map(),
        form,
        reach,
        partial,
      );
      for await (const { portion } of places) if (await passesOn(portion)) return true;
    }
    return shown.args.length === 0 && !!focus.others && passesOn(action.subject);
  }

  /** The holes that the concretization gives no value keep the one that they had. */
  private async valuesOf(entries: readonly (readonly [Operator, Sliced])[]): Promise<Substitution> {
    const { store } = this.theory;
    const values = entries.map(async ([variable, { shown, real }]): Promise<[Operator, Term]> => {
      const known = store.substitute(shown, this.values);
      const others = known.ground
        ? new Map()
        : await this.oracle.match(shown, [], real, false).at(0);
      const value = others ? store.substitute(known, others) : real;
      // The argument of a call is shown as it was written.
      return [variable, value === real ? real : (await reduced(this.oracle, value)).value];
    });
    return new Map(await Promise.all(values));
  }

  private async matches(state: Term, term: Term): Promise<boolean> {
    const pattern = this.theory.store.substitute(state, this.values);
    return !!(await this.oracle.match(pattern, [], term, false).at(0));
  }
}

function describe({ action }: ClaimedTest): string {
  if (action.kind === 'fails' || action.kind === 'succeeds') return action.strategy;
  const guard = action.condition.length > 0 ? ` such that ${printCondition(action.condition)}` : '';
  return `match ${action.patterns.map((pattern) => print(pattern)).join(', ')}${guard}`;
}
