// Why did something not happen? For each statement that came near, this says what matched and what
// stopped it, and follows a false or stuck condition down to the call that decided it:
//
//   await new Explainer(theory, oracle).rules(state)
//   // sell: matches with C = 75, S = 1, but C > 75 is 75 > 75, which is false
import { isBooleanTest } from '../../term/print-statement.js';
import { variablesOf } from '../../term/store.js';
import { termsOf, type Statement, type Theory } from '../../term/theory.js';
import { isFrozen, type Term } from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import type { Graph } from '../../trace/graph.js';
import type { Step } from '../../trace/node.js';
import type { Reason } from './answers.js';
import { Attempts, type Attempt, type FailedFragment } from './attempts.js';
import { decidersOf, type Decider } from './deciders.js';
import { nearMatches } from './near.js';
import type { Oracle } from './oracle.js';
import { stuckCalls } from './stuck.js';
import { aSort, fragmentText, listed, nearMatchText, termText, withValues } from './words.js';

export interface RuleChoice {
  /** Only the rules with this label, however far from applying. */
  readonly label?: string | undefined;
  /** How far from matching a rule may be: 0 for those that only a condition stops. */
  readonly reach?: number;
}

/** How many conditions deep an answer goes, and how many calls or equations it names at each level. */
const [DEEPEST, WIDEST] = [3, 3];

const placeOf = ({ label, source }: Statement): Pick<Reason, 'label' | 'file' | 'line'> => ({
  ...(label !== undefined && { label }),
  ...(source && { file: source.file, line: source.line }),
});

/** The subterms at which rules may apply. */
function sitesOf(state: Term): Term[] {
  const sites = new Set([state]);
  for (const { op, args } of sites) args.forEach((arg, i) => isFrozen(op, i) || sites.add(arg));
  return [...sites];
}

/** A rule came near if something that it names is there, beyond the operator that wraps all states. */
function cameNear(attempt: Attempt): boolean {
  if (attempt.kind !== 'pattern') return true;
  const { present, symbols, obstacles } = attempt.near;
  const alike = obstacles.some((obstacle) => obstacle.kind === 'missing' && obstacle.nearest);
  const inMultiset = obstacles.some(({ kind }) => kind === 'missing');
  return inMultiset ? present.length > 0 || (alike && obstacles.length === 1) : symbols > 0;
}

export class Explainer {
  private readonly attempts: Attempts;

  constructor(
    private readonly theory: Theory,
    private readonly oracle: Oracle,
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
      const { op } = rule.left;
      const ofKind = sites.filter((site) => site.op.kind === op.kind);
      const elements = new Set(ofKind.flatMap((site) => (site.op === op ? site.args : [])));
      const alike = ofKind.filter(
        (site) => site.op === op || op.role === 'variable' || (op.assoc && !elements.has(site)),
      );
      const found = await this.attempts.of(
        rule,
        alike.length > 0 || label === undefined ? alike : ofKind.slice(0, 1),
        reach,
      );
      attempts.push(...(label === undefined ? found.filter(cameNear) : found));
    }
    return attempts.sort((a, b) => a.distance - b.distance);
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
    for (const attempt of attempts) {
      const reason = await this.reason(attempt, depth);
      reasons.set(`${attempt.statement.id} ${reason.text}`, reason);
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
    const caller = within.at(-1);
    if (!caller?.statement) return { text, because: [] };
    const values = variablesIn(caller.statement).flatMap((variable, i) => {
      const edge = caller.bindings[i];
      return edge ? [[variable, graph.termOf(edge)] as const] : [];
    });
    return {
      ...placeOf(caller.statement),
      text: `${text}${withValues(new Map(values)).replace(/^ /, ', ')}`,
      because: [],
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
        statement.kind === 'rule' && !statement.left.op.assoc && term.op === statement.left.op;
      const text =
        (where && near.present.length === 0 ? `in ${termText(term)}, ` : '') +
        nearMatchText(this.theory, near);
      return { ...place, text, because: [] };
    }
    if (attempt.kind === 'applies')
      return { ...place, text: `applies${withValues(attempt.substitution)}`, because: [] };
    const { failed, substitution } = attempt;
    const values = withValues(substitution, variablesOf(...termsOf(failed.fragment)));
    const because = await this.behind(failed, depth);
    return { ...place, text: `matches${values}, but ${this.failureText(failed)}`, because };
  }

  private failureText({ fragment, instances, values, sort }: FailedFragment): string {
    const [instance, value, other] = [instances[0], values[0], values[1] ?? values[0]].map(
      termText,
    );
    const written = termText(termsOf(fragment)[0]);
    const is = (text: string): string =>
      written === text ? `${text} ` : `${written} is ${text}, which `;
    if (isBooleanTest(fragment)) {
      return values[0].op.hook === 'SystemFalse'
        ? `${is(instance)}is false`
        : `${is(instance)}is stuck${value === instance ? '' : ` at ${value}`}`;
    }
    switch (fragment.kind) {
      case 'equality':
        return `in ${fragmentText(fragment)}, ${value} is not ${other}`;
      case 'sort':
        return `${is(value)}is ${aSort(sort)}, not ${aSort(fragment.sort)}`;
      case 'rewrite':
        return `${is(value)}never rewrites to ${other}`;
      case 'match': {
        const [near] = nearMatches(this.theory, instances[1], values[0], false);
        const detail = near?.obstacles.some(
          (obstacle) => !('wanted' in obstacle) || obstacle.wanted !== instances[1],
        );
        return `${is(value)}does not match ${other}${detail ? `: ${nearMatchText(this.theory, near)}` : ''}`;
      }
    }
  }

  private async behind(
    { fragment, instances, values }: FailedFragment,
    depth: number,
  ): Promise<Reason[]> {
    const stuck: Reason[] = [];
    for (const value of fragment.kind === 'equality' ? values : values.slice(0, 1))
      stuck.push(...(await this.stuck(value, depth)));
    if (stuck.length > 0 || depth >= DEEPEST) return stuck;
    if (fragment.kind === 'rewrite') {
      const attempts = await this.rules(values[0]);
      return this.reasons(attempts.slice(0, WIDEST), depth + 1);
    }
    return /^System(True|False)$/.test(values[0].op.hook ?? '')
      ? this.decided(instances[0], depth)
      : [];
  }
}

const valueText = (graph: Graph, { redex }: Step): string =>
  `${termText(graph.ownTerm(redex))} is ${termText(graph.termOf(redex))}`;
