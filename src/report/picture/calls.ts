import { makeView, type View } from '../../slice/view.js';
import { isConnective, truthOf } from '../../trace/replay/built-ins.js';
import { finalOf, REGROUPED, type Node, type Step } from '../../trace/node.js';
import { abridged } from '../abridge.js';
import type { RealValues } from './real-values.js';

/** In characters. */
const TEST = 72;

/** What the terms that one step wrote went on to do, as far as the slice keeps it. */
export interface Work {
  /** The first step of each call, in the order they were made. */
  readonly calls: readonly Step[];
  /** The test of each `if_then_else_fi`, as it was written, and its value. */
  readonly tests: readonly { readonly test: View; readonly holds: boolean }[];
}

/** A run's equations as calls and their results. Nothing is worked out until it is asked for. */
export class Calls {
  private readonly ends = new Map<Step, number>();

  constructor(private readonly values: RealValues) {}

  /** The calls in a term whose nodes were made from `since` on, such as the start of a reduction. */
  within(root: Node, since: number): Step[] {
    return this.callsAmong(stepsBelow([root], since));
  }

  /**
   * The kept steps of a reduction that are worth a line, by the states that they lead to: not an
   * `if`, which its equation's line shows, nor what Maude's library does inside one call of it,
   * nor in a `long` one the arithmetic that equations wrote.
   */
  outerSteps(long: boolean): number[] {
    const { kept, derivation } = this.values;
    let until = 0;
    return kept.filter((state) => {
      const step = derivation.steps[state - 1];
      const { statement, redex, tick } = step;
      if (statement?.source) return true;
      const control =
        redex.op.hook === 'BranchSymbol' || isConnective(derivation.graph.theory, redex.op);
      if (tick < until || (control && redex.born > 0)) return false;
      if (
        long &&
        step.kind === 'built-in' &&
        redex.born > 0 &&
        this.callsAmong([step]).length === 0
      )
        return false;
      if (statement && !control) until = this.endOf(step);
      return true;
    });
  }

  /** What a step's condition and right-hand side did. For a rule, that is up to the next state. */
  of(step: Step, nextState?: Node): Work {
    const steps = stepsAfter(step, nextState);
    const tests = steps
      .filter((each) => each.redex.op.hook === 'BranchSymbol' && this.values.marks.keeps(each))
      .map(({ redex }) => ({
        test: abridged(this.values.brief(redex.args[0], redex.born), TEST),
        holds: truthOf(redex.args[0]) === true,
      }));
    const rules = step.premises.flatMap(({ run }) => run?.steps ?? []);
    return { calls: this.callsAmong([...steps, ...rules].sort((a, b) => a.tick - b.tick)), tests };
  }

  /** The redex, with its arguments as they were when the step was tried. */
  redexOf(step: Step): View {
    const { values } = this;
    const { redex, since } = step;
    const part = slotOf(step)?.origin;
    if (part?.kind === 'slot') return values.brief(part.old, since);
    if (redex.op.assoc || step.kind === 'rule') return values.brief(redex, since);
    const args = redex.args.map((arg) => values.brief(arg, since));
    return makeView(redex.op, args, redex.count, redex);
  }

  /** What the step put in the place of its redex, before anything in that was reduced. */
  contractumOf(step: Step): View {
    return this.values.brief(outcomeOf(step), step.tick + 1);
  }

  /** The value that the call came to in the end. */
  resultOf(step: Step): View {
    return this.values.brief(outcomeOf(step), this.endOf(step));
  }

  /** The call of the same function that an equation's whole result is left to, if there is one. */
  tailCallOf(caller: Step): Step | undefined {
    let node = outcomeOf(caller);
    while (node.op.hook === 'BranchSymbol' && node.next) node = node.next;
    const again = caller.kind === 'equation' && node.op === caller.redex.op;
    const call = again && node.born > caller.tick ? node.step : undefined;
    return call && this.callsAmong([call])[0];
  }

  /** Arithmetic, comparisons and `if` are no calls: they are read off the line that has them. */
  private callsAmong(steps: readonly Step[]): Step[] {
    const { marks, derivation } = this.values;
    return steps.filter((step) => {
      const { kind, redex } = step;
      if (!marks.keeps(step) || kind === 'axiom') return false;
      if (isConnective(derivation.graph.theory, redex.op)) return false;
      return kind !== 'built-in' || redex.op.hook === 'MetaLevelOpSymbol';
    });
  }

  /** The time by which the call had its value. Only the last step of each level is followed. */
  private endOf(step: Step): number {
    const chain = [step];
    let end: number | undefined;
    while (end === undefined) {
      const latest = chain[chain.length - 1];
      const last = this.ends.has(latest) ? undefined : stepsAfter(latest).at(-1);
      if (last && last.tick > latest.tick) chain.push(last);
      else end = this.ends.get(latest) ?? latest.tick + 1;
    }
    for (const each of chain) this.ends.set(each, end);
    return end;
  }
}

/** For an equation that matched part of a list: the place that it filled. */
const slotOf = (step: Step): Node | undefined =>
  step.kind !== 'rule' && step.redex.is(REGROUPED)
    ? step.redex.next?.args.find((arg) => arg.origin?.kind === 'slot' && arg.step === step)
    : undefined;

const outcomeOf = (step: Step): Node =>
  step.contractum ?? slotOf(step)?.next ?? step.redex.next ?? finalOf(step.redex);

/** The tests of the `if`s at the top of a step's right-hand side, the outermost first. */
export function branchesOf(step: Step): boolean[] {
  const tests: boolean[] = [];
  let [node, written] = [outcomeOf(step), step.statement?.right];
  while (written?.op.hook === 'BranchSymbol' && node.op === written.op && node.next) {
    const holds = truthOf(node.args[0]) === true;
    tests.push(holds);
    [node, written] = [node.next, written.args[holds ? 1 : 2]];
  }
  return tests;
}

/** The steps on the very nodes that a step's condition and right-hand side wrote, in order. */
function stepsAfter(step: Step, nextState?: Node): Step[] {
  const made = nextState ?? step.contractum ?? step.redex.next;
  return [
    ...step.premises.flatMap(({ terms, since }) => stepsBelow(terms, since)),
    ...(made ? stepsBelow([made], step.tick + 1) : []),
  ];
}

function stepsBelow(roots: readonly Node[], since: number): Step[] {
  const steps: Step[] = [];
  const nodes = new Set(roots);
  for (const node of nodes) {
    if (node.born < since) continue;
    const { step, next, op } = node;
    for (const arg of node.args) nodes.add(arg);
    const filled = node.origin?.kind === 'slot';
    if (step && !filled && step.tick >= since) steps.push(step);
    const handsOn = filled || step?.kind === 'axiom' || op.hook === 'BranchSymbol';
    if (next && handsOn) nodes.add(next);
  }
  return steps.sort((a, b) => a.tick - b.tick);
}
