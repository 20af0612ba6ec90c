import { SliceError } from '../errors.js';
import { printCondition } from '../term/print-statement.js';
import { subterms, variablesOf } from '../term/store.js';
import { termsOf } from '../term/theory.js';
import type { Operator, Substitution, Term } from '../term/types.js';
import { variablesIn } from '../trace/bindings.js';
import type { Event } from '../trace/events.js';
import { mismatch } from '../trace/replay/evaluate.js';
import { sitesOf } from '../trace/replay/rewrite.js';
import type { TestAction } from '../trace/script.js';
import { movesOf, type Branch, type Move, type Trail } from './branch.js';
import { frameOf, locate, plug, topOf, within, type Context } from './context.js';
import { Obstacles, type Failure } from './obstacles.js';
import { isUnknown } from './oracle.js';
import { readableText, strategyText, withValues } from './print.js';
import { instanceOf, rulesOf, type Setting } from './setting.js';
import { commits, termsIn, type Matching } from './strategy.js';
import type { Draft, ScriptWriter } from './writer.js';

type Entry<Kind extends Move['kind']> = NonNullable<Trail> & {
  readonly move: { readonly kind: Kind };
};

/** Work that waits for other work by yielding it, so that nothing recurses on the depth of a term. */
type Work = Generator<Work, void, void>;

/** Numbers the events that Maude did not trace, above those that it did. */
const FIRST_ORDER = 2 ** 40;

/** Writes the script of the branch that gave a solution. */
export class Transcript {
  private readonly rules = new Map<Move, readonly Event[]>();
  private readonly failures = new Map<Move, Failure | undefined>();
  private readonly scopes = new Map<Substitution, number>();

  private order = FIRST_ORDER;

  constructor(
    private readonly setting: Setting,
    private readonly writer: ScriptWriter,
  ) {}

  /** Has Maude do under its tracer what the branch did, and nothing else. */
  async trace(end: Branch): Promise<void> {
    const moves: NonNullable<Trail>[] = [];
    const branches = new Set([end]);
    for (const branch of branches) {
      for (const entry of movesOf(branch)) {
        moves.push(entry);
        if ('inner' in entry.move) for (const inner of entry.move.inner) branches.add(inner);
      }
    }
    await Promise.all(
      moves.map(async ({ move, before, after }) => {
        if (move.kind === 'application')
          return void this.rules.set(move, await this.traceStep({ move, before, after }));
        await Promise.all(move.evidence.map(({ answers, count }) => answers.trace(count)));
        if (move.kind !== 'fails') return;
        const failure = await new Obstacles(this.setting).of(move.strategy, before);
        this.failures.set(move, failure);
        await Promise.all(failure?.questions.map((answers) => answers.trace(1)) ?? []);
      }),
    );
  }

  write(end: Branch): Draft {
    const stack = [this.branch(0, end, undefined)];
    while (stack.length > 0) {
      const { value } = stack[stack.length - 1].next();
      if (value) stack.push(value);
      else stack.pop();
    }
    return this.writer.finish(end.term);
  }

  /**
   * The matches that fail a condition can take far longer to trace than the step. So Maude first names
   * the rule and its substitution alone, and is then traced with all of that given.
   */
  private async traceStep({
    move,
    before,
    after,
  }: Entry<'application'>): Promise<readonly Event[]> {
    const { theory, oracle } = this.setting;
    const [{ answers, count }] = move.evidence;
    const fragments = rulesOf(theory, move.strategy).flatMap(({ condition }) => condition);
    // The steps inside a rewrite fragment must be seen before the step that they allow.
    const tries = fragments.length > 0 && fragments.every(({ kind }) => kind !== 'rewrite');
    const event = tries ? (await answers.trace(count, true)).at(-1) : undefined;
    const rule = event?.statement;
    if (rule?.label) {
      const given = variablesIn(rule).map((v) => [v, (event as Event).binding(v)] as const);
      if (!subterms(...given.map(([, value]) => value)).some(isUnknown)) {
        const results = oracle.apply(
          { ...move.strategy, label: rule.label, given },
          before.term,
          1,
        );
        const values = instanceOf(theory, move.strategy, before.scope).given;
        if ((await results.at(0)) === after) {
          await Promise.all(values.map(([, value]) => oracle.reduce(value).trace(1)));
          return results.trace(1);
        }
      }
    }
    return answers.trace(count);
  }

  private *branch(run: number, end: Branch, context: Context): Work {
    for (const entry of movesOf(end)) {
      const { move, before } = entry;
      if (move.kind === 'application') this.application(run, { ...entry, move }, context);
      else if (move.kind === 'rule') yield this.rule(run, { ...entry, move }, context);
      else if (move.kind === 'match') yield this.match(run, { ...entry, move }, context);
      else {
        const action = yield* this.test(move, before, context);
        this.writer.runs[run].push(action);
      }
    }
  }

  private *test(
    move: Move & { kind: 'call' | 'succeeds' | 'fails' },
    before: Branch,
    context: Context,
  ): Generator<Work, TestAction, void> {
    const tested = this.tested(before, before.term, context);
    if (move.kind === 'call') {
      const { definition, strategy, opens } = move;
      const { head, condition } = definition;
      const solved = {
        patterns: head.args,
        condition,
        substitution: opens,
        opens: this.number(opens),
      };
      const guard = printCondition(condition, withValues(opens));
      const text = condition.length > 0 ? `${readableText(head, opens)} if ${guard}` : undefined;
      return {
        kind: 'call',
        args: strategy.args,
        text,
        ...solved,
        ...tested,
        location: definition.location,
      };
    }
    const body = move.strategy;
    const variables = variablesOf(...termsIn(body)).filter((v) => before.scope.has(v));
    const strategy = strategyText({ kind: move.kind === 'fails' ? 'not' : 'test', body });
    const text = `${readableText(body, before.scope)} ${move.kind}`;
    const trial = { strategy, variables, text, ...tested };
    if (move.kind === 'fails')
      return { kind: 'fails', obstacles: this.failures.get(move)?.obstacles, ...trial };
    if (commits(this.setting.definitions, body))
      return { kind: 'succeeds', script: undefined, ...trial };
    const script = this.writer.runs.push([]) - 1;
    yield this.branch(script, move.inner[0], undefined);
    return { kind: 'succeeds', script, ...trial };
  }

  private tested(
    { scope, call }: Branch,
    subject: Term,
    context: Context,
  ): Pick<TestAction, 'at' | 'subject' | 'scope' | 'call' | 'location'> {
    const { at } = locate(this.setting.theory.store, context, topOf(subject), true);
    return { at, subject, scope: this.number(scope), call, location: call?.location };
  }

  /** The step is the last that Maude took before it gave the result. */
  private application(
    run: number,
    { move, before, after }: Entry<'application'>,
    context: Context,
  ): void {
    const { term, scope, call } = before;
    const { writer } = this;
    const sites = move.strategy.top ? [topOf(term)] : [...sitesOf(term)];
    const candidates = (this.rules.get(move) ?? [])
      .toReversed()
      .flatMap((event) =>
        sites.filter((site) => site.term === event.redex).map((site) => ({ site, event })),
      );
    const taken =
      candidates.length === 1
        ? candidates[0]
        : candidates.find(({ site, event }) => writer.outcome(term, site, event) === after);
    if (!taken && candidates.length === 0) {
      throw new SliceError(
        'unsupported',
        'matchrew rewrites a subterm that is not in canonical form',
        {
          hint: 'a strategy cannot be sliced inside an argument that the operator leaves unevaluated',
        },
      );
    }
    if (!taken)
      throw mismatch(writer.outcome(term, candidates[0].site, candidates[0].event), after);
    const control = { scope: this.number(scope), given: move.strategy.given, fragments: [], call };
    writer.step(run, context, taken.site, taken.event, after, control);
  }

  private *rule(run: number, { move, before, after }: Entry<'rule'>, context: Context): Work {
    const { writer } = this;
    const { store } = writer.theory;
    const { rule, substitution, strategy } = move;
    const fragments: number[] = [];
    for (const inner of move.inner) {
      fragments.push(writer.runs.push([]) - 1);
      yield this.branch(fragments[fragments.length - 1], inner, undefined);
    }
    const contractum = store.substitute(rule.right, substitution);
    const event: Event = {
      order: this.order++,
      statement: rule,
      redex: store.substitute(rule.left, substitution),
      binding: (variable) => substitution.get(variable) as Term,
      contractum: () => contractum,
    };
    const control = {
      scope: this.number(before.scope),
      given: strategy.given,
      fragments,
      call: before.call,
    };
    writer.stepIn(run, context, move.context, event, after, control);
  }

  private *match(run: number, { move, before, after }: Entry<'match'>, outer: Context): Work {
    const { writer } = this;
    const { strategy, found, inner } = move;
    const { pattern, condition } = strategy;
    const context = within(found.context, outer);
    const own = variablesOf(pattern, ...condition.flatMap(termsOf));
    writer.runs[run].push({
      kind: 'match',
      extension: found.partial,
      patterns: [pattern],
      condition,
      substitution: new Map(
        own.map((variable) => [variable, found.substitution.get(variable) as Term]),
      ),
      opens: this.number(found.substitution),
      text:
        inner.length > 0 && condition.length === 0
          ? undefined
          : readableText({ ...strategy, parts: [] }, found.substitution),
      ...this.tested(before, found.portion, context),
    });
    if (inner.length === 0) return;
    const instance = new Instance(writer, pattern, found.substitution);
    for (const [i, end] of inner.entries()) {
      // A variable that the pattern repeats is rewritten in each of its places.
      for (const place of instance.placesOf(strategy.parts[i])) {
        yield this.branch(run, end, instance.contextOf(place, context));
        instance.set(place, end.term);
      }
    }
    writer.reduce(run, outer, plug(writer.theory.store, found.context, instance.term), after);
  }

  private number(scope: Substitution): number {
    if (scope.size === 0) return 0;
    if (!this.scopes.has(scope)) this.scopes.set(scope, this.scopes.size + 1);
    return this.scopes.get(scope) as number;
  }
}

/** The indices of the arguments that lead to a subterm of a pattern. */
type Place = readonly number[];

/** An instance of a pattern, whose variables are rewritten one place at a time. */
class Instance {
  private readonly rewritten = new Map<string, Term>();

  constructor(
    private readonly writer: ScriptWriter,
    private readonly pattern: Term,
    private readonly values: Substitution,
  ) {}

  get term(): Term {
    return this.valueAt(this.pattern, []);
  }

  placesOf({ variable }: Matching['parts'][number]): Place[] {
    const search = (term: Term, place: Place, wanted: Operator): Place[] =>
      term.op === wanted
        ? [place]
        : term.ground
          ? []
          : term.args.flatMap((arg, i) => search(arg, [...place, i], wanted));
    return search(this.pattern, [], variable);
  }

  set(place: Place, term: Term): void {
    this.rewritten.set(place.join(), term);
  }

  contextOf(place: Place, outer: Context): Context {
    let term = this.pattern;
    return place.reduce((context, index, depth) => {
      const frame = frameOf(term, this.argumentsOf(term, place.slice(0, depth)), index, context);
      term = term.args[index];
      return frame;
    }, outer);
  }

  private argumentsOf({ args }: Term, place: Place): Term[] {
    return args.map((arg, i) => this.valueAt(arg, [...place, i]));
  }

  private valueAt(term: Term, place: Place): Term {
    if (term.ground) return term;
    const value = this.rewritten.get(place.join()) ?? this.values.get(term.op);
    return (
      value ?? this.writer.theory.store.make(term.op, this.argumentsOf(term, place), term.count)
    );
  }
}
