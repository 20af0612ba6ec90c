import { holeView, makeView, type View } from '../../slice/view.js';
import { bareName, print } from '../../term/print.js';
import { isBooleanTest, printFragment } from '../../term/print-statement.js';
import { subterms } from '../../term/store.js';
import { termsOf, type Fragment, type Statement } from '../../term/theory.js';
import { isTruth, isVariable, type Operator, type Term } from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import type { Premise, Step } from '../../trace/node.js';
import { isConnective } from '../../trace/replay/built-ins.js';
import { instantiate, instantiateFragment } from '../detail.js';
import { branchesOf, type Work } from './calls.js';
import { becomes } from './notation.js';
import { isHole, plainHole, type RealValues } from './real-values.js';

/** In characters: all the values in one fragment, and in the two sides of a statement. */
const [IN_A_GUARD, IN_A_STATEMENT] = [40, 64];
/** In characters: a value that is never left out, and a side of a comparison that is worked out. */
const [TINY, OPERAND] = [10, 20];

/** A test that a step passed, with its values: a fragment of its condition, or the test of an `if`. */
export interface Guard {
  readonly fragment: Fragment;
  /** False for the test of an `if` that took its `else`. */
  readonly holds: boolean;
  /** For a comparison with calls in it: the same with their results. */
  readonly compared?: View | undefined;
}

/**
 * A step's statement as it was written, with its values in it. A large value keeps its variable's
 * name, so that the line shows what the statement did, not all that it carried along:
 * `delete(L ["c", 7] R, "c") → L ["d", 7] delete(R, "d")`.
 */
export class Instances {
  constructor(private readonly values: RealValues) {}

  /** The two sides. Of a right-hand side that is an `if`, only the branch that was taken. */
  sidesOf(step: Step, statement: Statement): View {
    let { right } = statement;
    for (const holds of branchesOf(step)) right = right.args[holds ? 1 : 2];
    const values = this.fitted(
      step,
      [statement.left, right],
      step.since,
      step.tick,
      IN_A_STATEMENT,
    );
    return becomes(instantiate(statement.left, values), instantiate(right, values));
  }

  /** The condition of any step, and then the `tests` of its right-hand side. */
  guardsOf(step: Step, tests: Work['tests'] = []): Guard[] {
    const { premises } = step;
    const { store, theory } = this.values.derivation.graph;
    const [truth] = theory.signature.hooked('SystemTrue');
    const guards = [
      ...premises.map((premise, index): Guard => {
        const { fragment, since } = premise;
        const done = premises[index + 1]?.since ?? step.tick;
        const values = this.fitted(step, termsOf(fragment), since, done, IN_A_GUARD);
        const compared = this.compared(premise, done);
        return { fragment: instantiateFragment(fragment, values), holds: true, compared };
      }),
      ...tests.map(({ test, holds }): Guard => {
        const left = test as unknown as Term;
        return { fragment: { kind: 'equality', left, right: store.constant(truth) }, holds };
      }),
    ];
    const seen = new Set<string>();
    return guards.filter(({ fragment }) => {
      const text = printFragment(fragment, { variable: plainHole });
      return (
        /[\p{L}\p{N}"]/u.test(text) && !isTrivial(fragment) && !seen.has(text) && seen.add(text)
      );
    });
  }

  /** The values of the terms' variables, but for the largest of them if they would be too long to read. */
  private fitted(
    { statement, bindings }: Step,
    terms: readonly Term[],
    since: number,
    done: number,
    room: number,
  ): Map<Operator, View> {
    const variables = statement ? variablesIn(statement) : [];
    const occurrences = new Map<Operator, number>();
    const parts = [...terms];
    for (const part of parts) {
      if (isVariable(part)) occurrences.set(part.op, (occurrences.get(part.op) ?? 0) + 1);
      else if (!part.ground) parts.push(...part.args);
    }
    const found = Array.from(occurrences, ([variable, count]) => {
      const edge = bindings[variables.indexOf(variable)];
      // A variable that a fragment binds has its value only when the fragment is done.
      const known = edge && edge.born <= since && (!edge.step || edge.step.tick < since);
      const view = edge && this.values.brief(edge, known ? since : done);
      return { variable, view: view && !isHole(view) ? view : undefined, count };
    }).sort((a, b) => (a.view?.size ?? 0) - (b.view?.size ?? 0));
    return new Map(
      found.map(({ variable, view, count }) => {
        const fits = view && ((room -= view.size * count) >= 0 || view.size <= TINY);
        return [variable, fits ? view : holeView({ ...variable, name: bareName(variable) })];
      }),
    );
  }

  private compared({ fragment, terms: [test] }: Premise, done: number): View | undefined {
    const { theory } = this.values.derivation.graph;
    if (!isBooleanTest(fragment) || !test) return undefined;
    const [written] = termsOf(fragment);
    const { op, args } = test;
    if (op !== written.op || !op.hook || op.assoc || isConnective(theory, op)) return undefined;
    const isCall = (term: Term): boolean =>
      !term.op.hook && theory.equationsFor(term.op).some(({ left }) => left.op === term.op);
    if (args.length !== 2 || !subterms(written).some(isCall)) return undefined;
    const sides = args.map((arg) => this.values.brief(arg, done));
    const short = sides.every((side) => side.size <= OPERAND && !isHole(side));
    return short ? makeView(op, sides, 1n, undefined) : undefined;
  }
}

/** `X := f(1)` says nothing once its value is in it, if `f` is a constructor, and neither does `true`. */
function isTrivial(fragment: Fragment): boolean {
  const [first, second] = termsOf(fragment);
  if (isBooleanTest(fragment)) return isTruth(first);
  return fragment.kind !== 'sort' && fragment.kind !== 'equality' && print(first) === print(second);
}
