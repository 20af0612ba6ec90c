/**
 * Most of a long trace is text that the replay can work out for itself, and Maude spends most of
 * its time printing that. This says what a run's trace can do without, and reads such a trace into
 * the same events as a full one.
 *
 *     *********** rule
 *     rl [pass] : _;_(node(I), token(I)) => ...
 *     I --> 7                                      and neither the redex nor what it became
 */
import { isCollector } from '../../term/lists.js';
import type { Statement, Theory } from '../../term/theory.js';
import { collapses, isVariable, type Term, type Tree } from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import { placed, type Event } from '../../trace/events.js';
import { without } from '../../trace/replay/match.js';
import { TracedEvent } from '../output/tracer.js';
import type { Specification } from '../session/specification.js';
import type { Tracer } from './driver.js';
import type { Profile, RunCommand } from './heavy/profile.js';
import { runsRulesInside } from './reflection.js';

/** With fewer rule steps, a second run costs more than it saves. */
const LONG_RUN = 100;

export interface Brevity {
  /** Leave out the values of the variables, since each redex has only one match. */
  readonly values: boolean;
  /** Trace the rules in a run of their own, by their values alone. */
  readonly redexes: boolean;
}

export const FULL_TRACE: Brevity = { values: false, redexes: false };

export function brevityOf(
  spec: Specification,
  start: Tree,
  command: RunCommand,
  profile: Profile,
): Brevity {
  const { theory } = spec;
  const used = profile.complete ? [...profile.matches.keys()] : theory.statements;
  const rules = used.filter(({ kind, executable }) => kind === 'rule' && executable);
  const redexes =
    command !== 'reduce' &&
    profile.ruleSteps >= LONG_RUN &&
    theory.signature.hooked('CounterSymbol').length === 0 &&
    rules.every((rule) => valuesTellRedex(theory, rule)) &&
    !runsRulesInside(spec, start);
  const traced = used.filter(({ kind }) => !redexes || kind !== 'rule');
  const values = profile.complete && traced.every((each) => redexTellsValues(theory, each));
  return { values, redexes };
}

function redexTellsValues(theory: Theory, { kind, left, condition, source }: Statement): boolean {
  // The prelude's laws of `and` and `xor`, where one match is as good as another with its result.
  if (!source && left.op.kind === theory.signature.hooked('SystemTrue')[0]?.kind && left.op.assoc)
    return kind === 'equation' && condition.length === 0;
  const extended = left.op.assoc || left.op.iter;
  const binds = condition.some((part) => part.kind === 'match' || part.kind === 'rewrite');
  return !extended && !binds && hasOneMatch(theory, left);
}

/** Recurses on the pattern, which the user wrote out. */
function hasOneMatch(theory: Theory, { op, args, ground }: Term): boolean {
  if (ground || args.length === 0) return true;
  if (op.comm || (collapses(op) && !(op.assoc && op.identitySide === 'both'))) return false;
  const open = (arg: Term): boolean => collapses(arg.op) || isCollector(theory, op, arg);
  const collectors = op.assoc ? args.filter(open) : [];
  return (
    collectors.length <= 1 &&
    collectors.every(isVariable) &&
    args.every((arg) => hasOneMatch(theory, arg))
  );
}

/** True if a rule's redex is the instance of its left-hand side, or the first multiset that has it. */
function valuesTellRedex(theory: Theory, { left }: Statement): boolean {
  const { op, args } = left;
  if (!op.assoc) return !isVariable(left) && !op.iter && !collapses(op);
  const rigid = args.filter((arg) => !isVariable(arg) && !collapses(arg.op));
  // Equations on the multiset would see how Maude grouped the result.
  return op.comm && (!collapses(op) || rigid.length >= 2) && theory.equationsFor(op).length === 0;
}

/** A rule's step with its values. The replay tells it its redex. */
class UnplacedRule extends TracedEvent {
  private place: Term | undefined;

  override get redex(): Term {
    return placed(this.place);
  }

  placeAt(term: Term): boolean {
    const { op } = this.rule.left;
    const left = this.instance(this.rule.left);
    const fits = term === left || (op.assoc && !!without(term.args, left.args));
    if (fits) this.place = term;
    return fits;
  }

  override contractum(): Term {
    const { redex, rule } = this;
    const right = this.instance(rule.right);
    const rest = redex.op.assoc && without(redex.args, this.instance(rule.left).args);
    return rest ? this.terms.store.make(redex.op, [...rest, right]) : right;
  }

  override groups(): readonly Term[] {
    return [];
  }

  private get rule(): Statement {
    return this.statement as Statement;
  }

  private instance(term: Term): Term {
    return this.terms.store.instantiate(term, (variable) => this.binding(variable));
  }
}

/** Reads a trace of the rules alone. */
export class RuleReader implements Tracer {
  readonly without = ['eqs', 'mbs', 'condition', 'rewrite'] as const;
  readonly rules: Event[] = [];
  private lines: string[] | undefined;
  private rule: Statement | undefined;

  constructor(
    private readonly spec: Specification,
    /** Is told how many steps there have been, and may throw. */
    private readonly watch: (steps: number) => void,
  ) {}

  read(lines: readonly string[]): void {
    for (const line of lines) {
      if (this.lines) this.add(this.lines, line);
      else if (line === '*********** rule') this.lines = [];
    }
    this.watch(this.rules.length);
  }

  /** A step is the rule, and then a line for each variable. */
  private add(lines: string[], line: string): void {
    const { spec, rules } = this;
    if (lines.push(line) === 1) this.rule = spec.statementsByText.get(line);
    if (this.rule && lines.length <= variablesIn(this.rule).length) return;
    if (this.rule) rules.push(new UnplacedRule(rules.length, this.rule, lines, spec.terms));
    this.lines = undefined;
  }
}
