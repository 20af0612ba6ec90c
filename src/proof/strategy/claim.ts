// What does the slice of a strategy, or of a fair run, claim beyond its sequent? That each kept step is
// taken as the run took it, and that each test passes. `claim` states this with the slice's holes,
// and `follow` has Maude check it on a concretization.
//
//   const claim = scriptClaim(slice, sequent);   // nothing if the sequent says it all
import type { SequentTerms } from '../../slice/sequent.js';
import type { Slice } from '../../slice/slice.js';
import { IDLE, type Application, type Strategy } from '../../strategy/strategy.js';
import { variablesOf } from '../../term/store.js';
import { termsOf } from '../../term/theory.js';
import { isEager, isFrozen, type Operator, type Term } from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import type { Node, Step } from '../../trace/node.js';
import type { RuleAction, TestAction } from '../../trace/script.js';

/** A term as the slice shows it, and as it was in the real run. */
export interface Sliced {
  readonly shown: Term;
  readonly real: Term;
}

export interface ClaimedTest {
  readonly action: TestAction;
  /** The test passes on some subterm that matches this. */
  readonly subject: Term;
  /** True if that may be a part of a list. */
  readonly partial: boolean;
  readonly scope: ReadonlyMap<Operator, Sliced>;
}

export interface ClaimedStep {
  readonly move: Application;
  /** Present if the rule is applied to its redex alone, and what is around it is reduced later. */
  readonly redex: Term | undefined;
}

/** A sliced state, with the tests up to the next kept step, and that step. */
export interface Stage {
  readonly state: Term;
  readonly tests: readonly ClaimedTest[];
  readonly next: ClaimedStep | undefined;
}

export interface ScriptClaim {
  readonly stages: readonly Stage[];
  /** What the strategy gave for variables of the rules. In the moves, these variables stand for it. */
  readonly given: ReadonlyMap<Operator, Sliced>;
}

export function scriptClaim(slice: Slice, sequent: SequentTerms): ScriptClaim | undefined {
  return slice.derivation.recording.course.kind === 'script'
    ? new Stating(slice, sequent).claim()
    : undefined;
}

const hasRewrites = ({ statement }: Step): boolean =>
  !!statement?.condition.some(({ kind }) => kind === 'rewrite');

class Stating {
  private readonly given = new Map<Operator, Sliced>();

  constructor(
    private readonly slice: Slice,
    private readonly sequent: SequentTerms,
  ) {}

  claim(): ScriptClaim | undefined {
    const { derivation, kept, last } = this.slice;
    const { from, via, to } = this.sequent;
    const states = kept.length > 0 ? [from, ...via, to] : [to];
    const tests = states.map((): ClaimedTest[] => []);
    let stage = 0;
    for (const { state, test } of derivation.tests) {
      if (state > last || test.inner) continue;
      while (kept[stage] <= state) stage++;
      const { action, subject, scope } = test;
      const sliced = (edge: Node): Sliced => this.sliced(edge, derivation.timeOf(state));
      const used = variablesRead(action).filter((variable) => scope.has(variable));
      tests[stage].push({
        action,
        subject: sliced(subject).shown,
        partial: subject.origin?.kind === 'sublist' || subject.origin?.kind === 'peel',
        scope: new Map(used.map((variable) => [variable, sliced(scope.get(variable) as Node)])),
      });
    }
    const stages = states.map((state, i) => ({
      state,
      tests: tests[i],
      next: i < kept.length ? this.step(kept[i], kept[i - 1] ?? 0) : undefined,
    }));
    const isPlain = ({ tests, next }: Stage, i: number): boolean =>
      tests.length === 0 &&
      !next?.redex &&
      !next?.move.strategies.length &&
      derivation.steps[kept[i] - 1]?.statement?.executable !== false;
    return stages.every(isPlain) ? undefined : { stages, given: this.given };
  }

  private step(state: number, previous: number): ClaimedStep {
    const { derivation } = this.slice;
    const step = derivation.steps[state - 1];
    const { focus } = (derivation.actions.get(step) as RuleAction).at;
    const above = focus.forced ? (step.place?.path.slice(0, focus.depth) ?? []) : [];
    const hidden = above.some(
      ({ node: { op }, index }) => isFrozen(op, index) || !isEager(op, index),
    );
    const alone = hidden || ![previous, state - 1, state].every((i) => derivation.isReduced(i));
    const redex = step.statement?.left ?? derivation.graph.termOf(step.redex);
    return { move: { ...this.move(step), top: alone }, redex: alone ? redex : undefined };
  }

  private move(step: Step): Application {
    const { derivation, marks } = this.slice;
    const { statement, bindings, premises, tick } = step;
    const action = derivation.actions.get(step) as RuleAction;
    const move = {
      kind: 'application',
      label: undefined,
      top: false,
      given: [],
      strategies: [],
    } as const;
    if (!statement?.label || (hasRewrites(step) && action.fragments.length === 0)) return move;
    const { store, signature } = derivation.graph.theory;
    const matched = variablesOf(statement.left);
    const given = action.given.flatMap(([variable]): [Operator, Term][] => {
      const edge = bindings[variablesIn(statement).indexOf(variable)];
      if (!edge || matched.includes(variable)) return [];
      const name = signature.variable(`GIVEN${this.given.size}`, variable.kind);
      this.given.set(name, this.sliced(edge, tick));
      return [[variable, store.constant(name)]];
    });
    const strategies = statement.condition.flatMap((fragment, i): Strategy[] => {
      if (fragment.kind !== 'rewrite') return [];
      const steps = premises[i]?.run?.steps.filter((inner) => marks.keeps(inner)) ?? [];
      return [{ kind: ';', parts: [IDLE, ...steps.map((inner) => this.innerMove(inner))] }];
    });
    return { ...move, label: statement.label, given, strategies };
  }

  /** Only `matchrew` takes a rule into a frozen argument. */
  private innerMove(step: Step): Strategy {
    const frozen = step.place?.path.findLast(({ node, index }) => isFrozen(node.op, index));
    if (!frozen) return this.move(step);
    const { store, signature } = this.slice.derivation.graph.theory;
    const { op } = frozen.node;
    const variables = op.domain.map((kind, i) =>
      signature.variable(`FROZEN${step.tick}-${i}`, kind),
    );
    const pattern = store.make(
      op,
      variables.map((variable) => store.constant(variable)),
    );
    const variable = variables[op.assoc || op.comm ? 0 : frozen.index];
    return {
      kind: 'match',
      prefix: 'a',
      pattern,
      condition: [],
      parts: [{ variable, strategy: this.move(step) }],
    };
  }

  private sliced(edge: Node, time: number): Sliced {
    const { slice, sequent } = this;
    return {
      shown: sequent.termOf(slice.at(edge, time)),
      real: slice.derivation.graph.termOf(edge),
    };
  }
}

function variablesRead(action: TestAction): readonly Operator[] {
  if (action.kind === 'call') return variablesOf(...action.args);
  return action.kind === 'match'
    ? variablesOf(...action.patterns, ...action.condition.flatMap(termsOf))
    : action.variables;
}
