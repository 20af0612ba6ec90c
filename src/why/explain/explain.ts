// Why did something not happen? For each statement that came near, this says what matched and what
// stopped it, and follows a false or stuck condition down to the call that decided it:
//
//   await new Explainer(theory, oracle).rules(state)
//   // sell: matches with C = 75, S = 1, but C > 75 is 75 > 75, which is false
import { isBooleanTest } from '../../term/print-statement.js';
import { variablesOf } from '../../term/store.js';
import { termsOf, type Statement, type Theory } from '../../term/theory.js';
import {
  isTruth,
  sortOfVariable,
  subsort,
  type Sort,
  type Substitution,
  type Term,
} from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import type { Graph } from '../../trace/graph.js';
import type { Step } from '../../trace/node.js';
import { truthOf } from '../../trace/replay/built-ins.js';
import type { Reason } from './answers.js';
import { Attempts, nearestAttemptFirst, type Attempt, type FailedFragment } from './attempts.js';
import { decidersOf, type Decider } from './deciders.js';
import { isMessage, type History } from './history.js';
import { nearMatches } from './near.js';
import type { Oracle } from './oracle.js';
import { sitesFor, sitesOf } from './sites.js';
import { stuckCalls } from './stuck.js';
import {
  failureText,
  isShort,
  listed,
  nearMatchText,
  placeOf,
  termText,
  withValues,
} from './words.js';

export interface RuleChoice {
  /** Only the rules with this label, however far from applying. */
  readonly label?: string | undefined;
  /** How far from matching a rule may be: 0 for those that only a condition stops. */
  readonly reach?: number;
}

/** How many conditions deep an answer goes, and how many calls or equations it names at each level. */
const [DEEPEST, WIDEST] = [3, 3];
/** How far into a term a missing sort is followed. */
const MOST_LEVELS = 50;

/** A rule came near if something that it names is there, beyond the operator that wraps all states. */
function cameNear(attempt: Attempt): boolean {
  if (attempt.kind !== 'pattern') return true;
  const { present, symbols, obstacles } = attempt.near;
  const alike = obstacles.some((obstacle) => obstacle.kind === 'missing' && obstacle.nearest);
  const inMultiset = obstacles.some(({ kind }) => kind === 'missing');
  return inMultiset ? present.length > 0 || (alike && obstacles.length === 1) : symbols > 0;
}

/** The term and the sort, if all that stopped an attempt is that the one does not have the other. */
function misfitOf(attempt: Attempt): [Term, Sort] | undefined {
  if (attempt.kind === 'applies') return undefined;
  if (attempt.kind === 'condition') {
    const { fragment, values } = attempt.failed;
    return fragment.kind === 'sort' ? [values[0], fragment.sort] : undefined;
  }
  const [first, other] = attempt.near.obstacles;
  return !other && first.kind === 'sort'
    ? [first.found, sortOfVariable(first.variable)]
    : undefined;
}

/** False for a rule that does not match, beside one that does or that comes nearer. */
function isAsNear(attempt: Attempt, nearest: Attempt): boolean {
  if (attempt.kind !== 'pattern') return true;
  return nearest.kind === 'pattern' && attempt.distance === nearest.distance;
}

export class Explainer {
  readonly attempts: Attempts;

  constructor(
    readonly theory: Theory,
    private readonly oracle: Oracle,
    /** The run that led to the state, if there is one. */
    private readonly history?: History,
  ) {
    this.attempts = new Attempts(theory, oracle);
  }

  /** The attempts of the rules that came near to applying somewhere in a state, the nearest first. */
  async rules(state: Term, { label, reach }: RuleChoice = {}): Promise<Attempt[]> {
    const sites = sitesOf(state);
    const attempts: Attempt[] = [];
    for (const rule of this.theory.statements) {
      if (rule.kind !== 'rule' || !rule.executable || (label !== undefined && rule.label !== label))
        continue;
      const alike = sitesFor(rule, sites);
      const any = sites.filter(({ op }) => op.kind === rule.left.op.kind).slice(0, 1);
      const found = await this.attempts.of(
        rule,
        alike.length > 0 || label === undefined ? alike : any,
        reach,
      );
      attempts.push(...(label === undefined ? found.filter(cameNear) : found));
    }
    return attempts.sort((a, b) => a.distance - b.distance);
  }

  /** For each rule, how near it comes to applying in any of the states; the nearest first. */
  async anywhere(rules: readonly Statement[], states: readonly Term[]): Promise<Reason[]> {
    const sites = [...new Set(states.flatMap(sitesOf))];
    const attempts: Attempt[] = [];
    for (const rule of rules)
      attempts.push(...(await this.attempts.of(rule, sitesFor(rule, sites))).slice(0, 1));
    const near = attempts.filter(({ kind }) => kind !== 'applies').sort(nearestAttemptFirst);
    const far = rules.filter((rule) => !attempts.some(({ statement }) => statement === rule));
    const text = 'nothing that it matches on is there';
    return [
      ...(await this.reasons(near)),
      ...far.map((rule) => ({ ...placeOf(rule), text, because: [] })),
    ];
  }

  /** Why each of the equations for a call does not apply to it, the nearest first. */
  async equations(
    call: Term,
    depth = 0,
    chosen = (_: Statement): boolean => true,
  ): Promise<Reason[]> {
    const attempts: Attempt[] = [];
    const equations = this.theory.equationsFor(call.op).filter(({ left }) => left.op === call.op);
    for (const equation of equations.filter(chosen)) {
      attempts.push(...(await this.attempts.of(equation, [call])).slice(0, 1));
    }
    const failed = attempts
      .filter(({ kind }) => kind !== 'applies')
      .sort((a, b) => a.distance - b.distance);
    const near = failed.filter(({ distance }) => distance <= failed[0].distance + 1);
    return this.reasons(near.slice(0, WIDEST), depth);
  }

  /** The attempts in words, those that read alike once. */
  async reasons(attempts: readonly Attempt[], depth = 0): Promise<Reason[]> {
    const reasons = new Map<string, Reason>();
    const told = new Set<string>();
    for (const attempt of attempts) {
      const reason = await this.reason(attempt, depth);
      const key = `${attempt.statement.id} ${reason.text}`;
      const because = JSON.stringify(reason.because);
      if (!reasons.has(key))
        reasons.set(key, told.has(because) ? { ...reason, because: [] } : reason);
      told.add(because);
    }
    return [...reasons.values()];
  }

  /** The innermost calls that are left in a normal form, each with why no equation takes it. */
  async stuck(normalForm: Term, depth = 0): Promise<Reason[]> {
    const reasons: Reason[] = [];
    for (const call of stuckCalls(this.theory, normalForm).slice(0, WIDEST)) {
      const because =
        depth < DEEPEST ? await this.equations(call, depth + 1, ({ source }) => !!source) : [];
      const defined = call.op.hook ?? this.theory.equationsFor(call.op).length > 0;
      const cause = defined
        ? `Maude does not define ${call.op.name} on these arguments`
        : `${call.op.name} has no equation`;
      const own = this.theory.equationsFor(call.op).some(({ source }) => source);
      because.push(...(this.history?.ofStuck(call) ?? []));
      reasons.push({ text: `${termText(call)} is stuck${own ? '' : `: ${cause}`}`, because });
    }
    return reasons;
  }

  /** The calls that gave a Boolean term its value, other than the term itself. */
  async decided(term: Term, depth = 0): Promise<Reason[]> {
    const derivation = depth < DEEPEST ? await this.oracle.trace(term) : undefined;
    if (!derivation) return [];
    const reasons: Reason[] = [];
    for (const decider of decidersOf(derivation)) {
      const reason = await this.deciderReason(derivation.graph, decider, depth);
      const [, part] = decider.within;
      const isTerm = derivation.graph.ownTerm(decider.node) === term;
      if (part) reasons.push({ text: valueText(derivation.graph, part), because: [reason] });
      else reasons.push(...(isTerm ? reason.because : [reason]));
    }
    return reasons;
  }

  private async deciderReason(
    graph: Graph,
    { node, within }: Decider,
    depth: number,
  ): Promise<Reason> {
    const step = node.step as Step;
    const { statement } = step;
    if (statement?.source) {
      const others = (other: Statement): boolean =>
        !other.owise && this.isAbout(other, graph.ownTerm(node));
      const because = statement.owise
        ? await this.equations(graph.ownTerm(node), depth + 1, others)
        : [];
      const by = statement.owise ? ', since no other equation applies' : '';
      return { ...placeOf(statement), text: valueText(graph, step) + by, because };
    }
    const calls = node.args.flatMap((arg) =>
      arg.step?.statement?.source ? [valueText(graph, arg.step)] : [],
    );
    const text = valueText(graph, step) + (calls.length > 0 ? `, as ${listed(calls)}` : '');
    const [tested] = graph.ownTerm(node).args;
    const fails = node.op.hook === 'SortTestSymbol' && truthOf(node) === false;
    const sort = fails && this.theory.signature.sort(node.op.hookData as string);
    const because = sort ? await this.memberships(tested, sort, depth) : [];
    const caller = within.at(-1);
    if (!caller?.statement) return { text, because };
    const values = variablesIn(caller.statement).flatMap((variable, i) => {
      const edge = caller.bindings[i];
      return edge ? [[variable, graph.termOf(edge)] as const] : [];
    });
    const { args } = graph.ownTerm(node);
    const operands = values.flatMap(([variable, value]) => (args.includes(value) ? variable : []));
    return {
      ...placeOf(caller.statement),
      text: `${text}${withValues(new Map(values), operands).replace(/^ /, ', ')}`,
      because,
    };
  }

  /** False for an equation of `_|=_` that defines another proposition than the call's. */
  isAbout({ left }: Statement, call: Term): boolean {
    if (call.op.name !== '_|=_' || left.op !== call.op) return true;
    return nearMatches(this.theory, left.args[1], call.args[1], false).some(
      ({ symbols, obstacles }) => symbols > 0 || obstacles.length === 0,
    );
  }

  private async reason(attempt: Attempt, depth: number): Promise<Reason> {
    const place = placeOf(attempt.statement);
    if (attempt.kind === 'pattern') {
      const { statement, term, near } = attempt;
      const where =
        statement.kind === 'rule' &&
        !statement.left.op.assoc &&
        term.op === statement.left.op &&
        isShort(term);
      const text =
        (where && near.present.length === 0 ? `in ${termText(term)}, ` : '') +
        nearMatchText(this.theory, near);
      const [first, other] = near.obstacles;
      const misfit = misfitOf(attempt);
      if (misfit) return { ...place, text, because: await this.memberships(...misfit, depth) };
      const lacking =
        statement.kind === 'rule' && depth === 0 && !other && first.kind === 'missing';
      // What is there in another form, such as an object in another mode, has not gone anywhere.
      const gone =
        lacking && (!first.nearest || first.wanted.args.length === 1 || isMessage(first.wanted.op));
      const wanted = gone && this.theory.store.substitute(first.wanted, near.substitution);
      return { ...place, text, because: (wanted && this.history?.ofMissing(wanted)) || [] };
    }
    if (attempt.kind === 'applies')
      return { ...place, text: `applies${withValues(attempt.substitution)}`, because: [] };
    const { failed, substitution } = attempt;
    const values = withValues(substitution, variablesOf(...termsOf(failed.fragment)));
    const because = [
      ...(await this.behind(failed, depth)),
      ...(await this.sources(attempt.statement, failed, substitution, depth)),
    ];
    const text = `matches${values}, but ${failureText(this.theory, failed, substitution)}`;
    return { ...place, text, because };
  }

  /** Why no membership axiom gives a term a sort. If a part of it lacks a sort too, why that does. */
  async memberships(term: Term, sort: Sort, depth = 0): Promise<Reason[]> {
    let failed: Attempt[] = [];
    let next: [Term, Sort] | undefined = [term, sort];
    for (let level = 0; next && level < MOST_LEVELS && depth < DEEPEST; level++) {
      const [part, wanted] = next;
      const attempts: Attempt[] = [];
      for (const axiom of this.theory.membershipsFor(part.op))
        if (axiom.sort && subsort(axiom.sort, wanted))
          attempts.push(...(await this.attempts.of(axiom, [part])).slice(0, 1));
      if (attempts.length === 0) break;
      failed = attempts.sort((a, b) => a.distance - b.distance).slice(0, WIDEST);
      next = misfitOf(failed[0]);
    }
    return this.reasons(failed, next ? DEEPEST : depth + 1);
  }

  private async behind(
    { fragment, instances, values }: FailedFragment,
    depth: number,
  ): Promise<Reason[]> {
    const stuck: Reason[] = [];
    for (const value of fragment.kind === 'equality' ? values : values.slice(0, 1))
      stuck.push(...(await this.stuck(value, depth)));
    if (stuck.length > 0 || depth >= DEEPEST) return stuck;
    if (fragment.kind === 'sort') return this.memberships(values[0], fragment.sort, depth);
    if (fragment.kind === 'rewrite') {
      const attempts = await this.rules(values[0]);
      const nearest = attempts.filter((attempt) => isAsNear(attempt, attempts[0]));
      if (nearest.length > WIDEST && nearest[0].kind === 'pattern')
        return [{ text: 'no rule matches it', because: [] }];
      return this.reasons(nearest.slice(0, WIDEST), depth + 1);
    }
    return isTruth(values[0]) ? this.decided(instances[0], depth) : [];
  }

  /** The calls that gave a failed fragment its values: its own, and those that bound its variables. */
  private async sources(
    { condition }: Statement,
    { fragment, instances, values }: FailedFragment,
    substitution: Substitution,
    depth: number,
  ): Promise<Reason[]> {
    const used = variablesOf(...termsOf(fragment));
    const binders = condition
      .slice(0, condition.indexOf(fragment))
      .flatMap((earlier) =>
        earlier.kind === 'match' && variablesOf(earlier.pattern).some((v) => used.includes(v))
          ? [this.theory.store.substitute(earlier.term, substitution)]
          : [],
      );
    const compares =
      fragment.kind === 'equality' && !isBooleanTest(fragment) && !isTruth(values[0]);
    const own = compares ? instances : [];
    const reasons: Reason[] = [];
    for (const call of depth < DEEPEST ? [...own, ...binders].slice(0, WIDEST) : []) {
      const derivation = call.args.length > 0 ? await this.oracle.trace(call) : undefined;
      const step = derivation?.written.step;
      if (step?.statement?.source && derivation)
        reasons.push({
          ...placeOf(step.statement),
          text: valueText(derivation.graph, step),
          because: [],
        });
    }
    return reasons;
  }
}

const valueText = (graph: Graph, { redex }: Step): string =>
  `${termText(graph.ownTerm(redex))} is ${termText(graph.termOf(redex))}`;
