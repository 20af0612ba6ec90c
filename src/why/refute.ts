// Why did Maude not do something else? The tracer shows what applied. This folder finds the reads
// that keep another equation or rule from applying: `warm(blue)` fell to its `owise` equation
// because `blue` is not the `red` of `eq warm(red) = true`, so a slice must keep `blue`.
import { capacityOf, isCollector } from '../term/lists.js';
import { choiceMatters, isIdempotence, preferredTo } from '../term/overlap.js';
import { elementsOf, subterms, variablesOf } from '../term/store.js';
import { termsOf, type Statement } from '../term/theory.js';
import { collapses, isVariable, sortOfVariable, type Operator, type Term } from '../term/types.js';
import { Bindings, variablesIn } from '../trace/bindings.js';
import type { Derivation } from '../trace/derivation.js';
import { NONE, type Graph } from '../trace/graph.js';
import { finalOf, FOR_CRITERION, type Node, type Read, type Step } from '../trace/node.js';
import { everythingIn, truthOf } from '../trace/replay/built-ins.js';
import type { Evaluator } from '../trace/replay/evaluate.js';
import { allOf, reasonFrom, search, type Reason } from './absence.js';
import { isBuiltIn, mayBePreempted, whyNotBuiltIn } from './built-in.js';
import { clashOf, lacksSort } from './clash.js';
import { Explorer, Undecided } from './explore.js';

const BUDGET = 200_000;

/** What could have been applied in place of an equation. */
interface Alternatives {
  readonly others: readonly Statement[];
  /** The equation itself, on other elements. */
  readonly itself: boolean;
}

const NO_REASON: Reason = { causes: NONE, precautions: NONE };

/** True for what two matches each cut from the same place: the rest of a list, or of a numeral. */
function isSamePiece({ origin }: Node, { origin: other }: Node): boolean {
  if (origin?.kind === 'peel' && other?.kind === 'peel') return origin.node === other.node;
  return origin?.kind === 'sublist' && other?.kind === 'sublist';
}

const refuters = new WeakMap<Evaluator, Refuter>();

/** Explains what Maude did not do: why an equation did not apply. Each answer is worked out once. */
export class Refuter {
  private readonly graph: Graph;
  private readonly alternativesTo = new Map<Statement, Map<Operator, Alternatives>>();
  private readonly ofSteps = new Map<Step, Reason>();
  private readonly ofNodes = new Map<Node, Map<Statement, readonly Read[]>>();
  private readonly significant = new Map<Statement, ReadonlySet<Operator>>();

  static of({ evaluator }: Derivation): Refuter {
    let refuter = refuters.get(evaluator);
    if (!refuter) refuters.set(evaluator, (refuter = new Refuter(evaluator)));
    return refuter;
  }

  private constructor(private readonly evaluator: Evaluator) {
    this.graph = evaluator.graph;
  }

  /**
   * Why no equation that Maude prefers took the place of this step's, and why its own could not have
   * matched other elements, with another result.
   */
  whyNoAlternative(step: Step): Reason {
    const { graph } = this;
    const { statement, redex } = step;
    if (step.kind !== 'equation' || !statement) return NO_REASON;
    const { others, itself } = this.alternatives(statement, redex.op);
    const extended = mayBePreempted(statement, redex.op);
    if (others.length === 0 && !itself && !extended) return NO_REASON;
    let reason = this.ofSteps.get(step);
    if (reason) return reason;
    const subject = this.evaluator.standIn(redex);
    const forCriterion = step.purpose === 'criterion';
    const failures = others.map((other) =>
      this.reasonFrom(other, subject, this.refute(other, subject, forCriterion), forCriterion),
    );
    if (extended) failures.push({ causes: whyNotBuiltIn(graph, redex), precautions: NONE });
    if (itself)
      failures.push(
        search(graph, statement.left, subject, this.refute(statement, subject, forCriterion, step)),
      );
    this.ofSteps.set(step, (reason = allOf(failures)));
    return reason;
  }

  /** Whether a term with `op` on top needs a reason to stay as it is. */
  canChange(op: Operator): boolean {
    return (
      isBuiltIn(op) || (collapses(op) && !op.assoc) || this.graph.theory.equationsFor(op).length > 0
    );
  }

  /** Why a node, which is no list, is in normal form. */
  stuck(node: Node): Reason {
    const { graph } = this;
    const { op, args } = node;
    const reads = isBuiltIn(op) ? whyNotBuiltIn(graph, node) : [];
    if (op.idem) reads.push({ kind: 'differ', edge: args[0], other: args[1] });
    for (const [i, edge] of op.identity ? args.entries() : []) {
      const clash = clashOf(graph, op.identity as Term, edge);
      if (op.identitySide !== (i === 0 ? 'right' : 'left'))
        reads.push(...(clash ?? [{ kind: 'whole', edge }]));
    }
    const failures = graph.theory
      .equationsFor(op)
      .map((equation) =>
        this.reasonFrom(equation, node, this.neverApplies(equation, node), node.is(FOR_CRITERION)),
      );
    return allOf([...failures, { causes: reads, precautions: NONE }]);
  }

  /** Why no equation takes this element out of its list, whatever the elements we leave open are. */
  survives(list: Node, index: number, seen: Set<Statement>): readonly Read[] {
    const { graph } = this;
    if (list.op.hook !== undefined) return everythingIn(graph, list);
    const item = graph.itemsOf(list)[index];
    return graph.theory.equationsFor(list.op).flatMap((equation) => {
      if (seen.has(equation) || this.mergesPairs(equation)) return NONE;
      const uninvolved = this.takesNoPart(equation, list.op, item);
      if (uninvolved) return uninvolved;
      seen.add(equation);
      return this.neverApplies(equation, list);
    });
  }

  /** Whether equal elements of a list of `op` become one. */
  mergesDuplicates(op: Operator): boolean {
    return this.graph.theory.equationsFor(op).some((equation) => this.mergesPairs(equation));
  }

  /** Why an element that is there twice was not merged with its like. */
  neverMerges(op: Operator, item: Node): Read[] {
    return this.graph.theory.equationsFor(op).flatMap((equation): Read[] => {
      if (!this.mergesPairs(equation)) return [];
      const { args } = equation.left;
      const twice = args.find((arg) => args.indexOf(arg) < args.lastIndexOf(arg)) as Term;
      return clashOf(this.graph, twice, item) ?? [{ kind: 'whole', edge: item }];
    });
  }

  /** True for `X ; X = X`, but not for `a ; a ; b = a ; b`, which a hidden element could set off. */
  private mergesPairs(equation: Statement): boolean {
    if (!isIdempotence(equation)) return false;
    const { op, args } = equation.left;
    const needed = args.filter(
      (arg) =>
        args.indexOf(arg) < args.lastIndexOf(arg) ||
        !isVariable(arg) ||
        !capacityOf(this.graph.theory, op, sortOfVariable(arg.op)).none,
    );
    return needed.length === 2 && needed[0] === needed[1];
  }

  /** All that makes a proposition false is what its criterion observes. */
  private reasonFrom(
    { left }: Statement,
    subject: Node,
    evidence: readonly Read[],
    forCriterion: boolean,
  ): Reason {
    return forCriterion
      ? { causes: evidence, precautions: NONE }
      : reasonFrom(this.graph, left, subject, evidence);
  }

  private takesNoPart({ left, right }: Statement, op: Operator, item: Node): Read[] | undefined {
    if (left.op !== op) return undefined;
    const kept = op.comm ? [...elementsOf(op, right)] : [];
    const reads: Read[] = [];
    for (const arg of left.args) {
      if (kept.includes(arg)) {
        kept.splice(kept.indexOf(arg), 1);
        continue;
      }
      const clash = !isCollector(this.graph.theory, op, arg) && clashOf(this.graph, arg, item);
      if (!clash) return undefined;
      reads.push(...clash);
    }
    return reads;
  }

  /** Why an equation, or a rule, does not apply on top of a node. */
  neverApplies(equation: Statement, node: Node): readonly Read[] {
    let known = this.ofNodes.get(node);
    if (!known) this.ofNodes.set(node, (known = new Map<Statement, readonly Read[]>()));
    let reads = known.get(equation);
    if (!reads) known.set(equation, (reads = this.refute(equation, node, node.is(FOR_CRITERION))));
    return reads;
  }

  private alternatives(equation: Statement, op: Operator): Alternatives {
    let known = this.alternativesTo.get(equation);
    if (!known) this.alternativesTo.set(equation, (known = new Map<Operator, Alternatives>()));
    let alternatives = known.get(op);
    if (!alternatives) {
      const { theory } = this.graph;
      const others = preferredTo(theory, equation, op);
      known.set(
        op,
        (alternatives = { others, itself: !!equation.source && choiceMatters(theory, equation) }),
      );
    }
    return alternatives;
  }

  /** Why `equation` does not apply to `subject`, or applies only as it did in `taken`. */
  private refute(
    equation: Statement,
    subject: Node,
    forCriterion: boolean,
    taken?: Step,
  ): readonly Read[] {
    const { graph } = this;
    const bound = new Bindings(variablesIn(equation));
    const significant = this.significantIn(equation);
    const matters = (variable: Operator): boolean => significant.has(variable);
    const explorer = new Explorer(graph, bound, { budget: BUDGET, matters, exhaustive: true });
    const asTaken = (): boolean => !!taken && this.isSameMatch(explorer, taken);
    graph.purpose = forCriterion ? 'criterion' : 'condition';
    try {
      const binds = equation.condition.some(({ kind }) => kind === 'match');
      const applies = explorer.matchTop(equation.left, subject, () => {
        if (!binds && asTaken()) return false;
        return this.condition(explorer, equation, 0, taken !== undefined, () => !asTaken());
      });
      if (!applies) return explorer.evidence;
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
    } finally {
      graph.purpose = 'state';
    }
    return everythingIn(graph, finalOf(subject), subject);
  }

  /** Two equal elements are not the same choice: in a sliced run they may differ. */
  private isSameMatch({ bound, trail }: Explorer, taken: Step): boolean {
    const { graph } = this;
    const statement = taken.statement as Statement;
    const elements = (reads: readonly Read[]): Node[] =>
      reads.flatMap((read) =>
        read.kind === 'element' ? graph.itemsOf(read.node)[read.index] : [],
      );
    const own = new Set(variablesOf(statement.left));
    const chosen = elements(taken.reads);
    const spelled = subterms(statement.left).filter(({ ground }) => ground);
    const binds = statement.condition.some(({ kind }) => kind === 'match');
    if (
      !binds &&
      !elements(trail).every(
        (item) => chosen.includes(item) || spelled.includes(graph.termOf(item)),
      )
    )
      return false;
    return bound.edges.every((edge, i) => {
      const other = taken.bindings[i] as Node;
      if (!edge || edge === other) return true;
      const variable = bound.variables[i];
      const elsewhere = !own.has(variable) || this.significantIn(statement).has(variable);
      return (elsewhere || isSamePiece(edge, other)) && graph.termOf(edge) === graph.termOf(other);
    });
  }

  /** `untraced` says that Maude may not have tried this match, so that a term can be stuck for us alone. */
  private condition(
    explorer: Explorer,
    statement: Statement,
    at: number,
    untraced: boolean,
    done: () => boolean,
  ): boolean {
    const { graph, evaluator } = this;
    const fragment = statement.condition[at];
    if (!fragment) return done();
    if (fragment.kind === 'rewrite') throw new Undecided();
    const next = (): boolean => this.condition(explorer, statement, at + 1, untraced, done);
    const evaluate = (term: Term): Node => {
      const edge = graph.unsuspend(evaluator.builder.instance(statement, term, explorer.bound));
      evaluator.tryOut(edge);
      if (untraced && !isVariable(term) && this.canChange(finalOf(edge).op)) throw new Undecided();
      return edge;
    };
    if (fragment.kind === 'equality') {
      const [edge, other] = [fragment.left, fragment.right].map(evaluate);
      if (graph.termOf(edge) === graph.termOf(other)) return next();
      const test = truthOf(edge) !== undefined && fragment.right.op.hook === 'SystemTrue';
      return explorer.fail([test ? { kind: 'test', edge } : { kind: 'unequal', edge, other }]);
    }
    const edge = evaluate(fragment.term);
    if (fragment.kind !== 'sort') return explorer.match(fragment.pattern, edge, next);
    const reason = lacksSort(graph, edge, fragment.sort);
    return reason ? explorer.fail(reason) : next();
  }

  /** The variables that the condition uses, or that the left-hand side repeats. */
  private significantIn(statement: Statement): ReadonlySet<Operator> {
    let found = this.significant.get(statement);
    if (!found) {
      const repeated = new Set(variablesOf(...statement.condition.flatMap(termsOf)));
      const seen = new Set<Operator>();
      const stack = [statement.left];
      for (let term = stack.pop(); term; term = stack.pop()) {
        if (isVariable(term)) (seen.has(term.op) ? repeated : seen).add(term.op);
        stack.push(...term.args);
      }
      this.significant.set(statement, (found = repeated));
    }
    return found;
  }
}
