import { subterms } from '../../term/store.js';
import type { Fragment } from '../../term/theory.js';
import { isVariable, type Term } from '../../term/types.js';
import { INITIAL, type Node, type Step } from '../../trace/node.js';
import type { Agenda, Precaution } from '../backward/agenda.js';
import type { Slicer } from '../backward/backward.js';
import { Dependence } from '../dependence.js';
import { Quoter } from './quoter.js';
import { StartView } from './start-view.js';

/** Beyond these, the symbols that a condition would stand for are easier to read than it is. */
const [MOST_QUOTES, MOST_SYMBOLS] = [24, 60];
/** A quote may be this much longer than what it spares, since it holds for more terms. */
const ALLOWANCE = 16;
/** Keeping the symbols of one precaution can call for others. After this many rounds none is quoted. */
const MOST_ROUNDS = 12;
/** An argument of this size, in several quotes, is written once and called by a name. */
const WORTH_A_NAME = 8;

/** A call on sliced arguments, and what it must come to. Without a result it must be stuck. */
interface Quote {
  readonly call: Term;
  readonly result: Term | undefined;
}

/**
 * Takes the precautions of a slice. Each is quoted if it can be: `get("y" |-> "2" & V1, "y") = "2"`
 * says just that the entries in `V1` do not interfere. Any other has its symbols kept in state 0.
 * Gives the slice of that state, with the fragments that speak of its holes.
 */
export function takePrecautions(
  slicer: Slicer,
  classes: ReadonlyMap<Node, readonly Node[]>,
): { start: StartView; fragments: Fragment[] } {
  const { agenda } = slicer;
  for (let round = 0; ; round++) {
    const open = spellOutAllBut(
      slicer,
      ({ call }) => round < MOST_ROUNDS && canQuote(agenda, call),
    );
    const start = new StartView(agenda, classes);
    if (open.length === 0) return { start, fragments: [] };
    const quotation = new Quotation(agenda, start);
    const quoted = new Set(open.filter((precaution) => quotation.add(precaution)));
    const steps = quotation.quoter.skippedStep ? droppedRulesBehind(agenda, quoted) : [];
    if (quoted.size === open.length && steps.length === 0)
      return { start, fragments: quotation.fragments() };
    const settled = quotation.settledCalls();
    if (settled.length > 0) {
      slicer.spellOut(settled.map((edge) => ({ kind: 'whole', edge })));
      continue;
    }
    agenda.precautions = [...quoted];
    for (const step of steps) slicer.keep(step);
    for (const precaution of open) if (!quoted.has(precaution)) slicer.spellOut(precaution.reads);
  }
}

/** Leaves in the agenda, and returns, the precautions that are to be spared. */
function spellOutAllBut(slicer: Slicer, spare: (precaution: Precaution) => boolean): Precaution[] {
  const { agenda } = slicer;
  const spared: Precaution[] = [];
  for (let i = 0; i < agenda.precautions.length; i++) {
    const precaution = agenda.precautions[i];
    if (spare(precaution)) spared.push(precaution);
    else slicer.spellOut(precaution.reads);
  }
  return (agenda.precautions = spared);
}

/** An equation on a list or a numeral takes only part of its redex, and a lazy argument is no value. */
function canQuote({ guards }: Agenda, call: Node | undefined): boolean {
  if (!call || guards === 'concrete') return false;
  const { op, step } = call;
  return !op.assoc && !op.iter && !op.strategy && (!step || step.statement?.left.op === op);
}

/** A quote must hold of the real values of the holes, so the steps that made it true stay. */
function droppedRulesBehind(
  { derivation, marks }: Agenda,
  precautions: Iterable<Precaution>,
): Step[] {
  const steps: Step[] = [];
  const dependence = new Dependence<true>(derivation, {
    none: true,
    join: () => true,
    known(fact) {
      if (fact.kind !== 'step') return undefined;
      if (marks.keeps(fact.step)) return true;
      if (fact.step.kind !== 'rule') return undefined;
      steps.push(fact.step);
      return true;
    },
  });
  for (const { reads } of precautions) dependence.ofReads(reads);
  return steps;
}

/** About how many hidden symbols of state 0, and ends of lists, some reads would keep. */
function restrictionsOf({ derivation, marks }: Agenda): Dependence<number> {
  return new Dependence<number>(derivation, {
    none: 0,
    join: (left, right) => Math.min(left + right, MOST_SYMBOLS),
    known: (fact) => (fact.kind === 'step' && marks.keeps(fact.step) ? 0 : undefined),
    finish(fact, basis) {
      if (fact.kind === 'step' || !fact.node.is(INITIAL)) return basis;
      const marked =
        fact.kind === 'symbol' ? marks.shown : fact.kind === 'nothingElse' && marks.nothingElse;
      return marked && !marked.has(fact.node) ? basis + 1 : basis;
    },
  });
}

/** The quotes for one slice of state 0. */
class Quotation {
  readonly quoter: Quoter;
  private readonly quotes = new Map<string, Quote>();
  private readonly written = new Set<Term>();
  private readonly restrictions: Dependence<number>;
  private tooLong = false;

  constructor(
    private readonly agenda: Agenda,
    private readonly start: StartView,
  ) {
    this.quoter = new Quoter(agenda, start);
    this.restrictions = restrictionsOf(agenda);
  }

  /** False if the precaution cannot be quoted, or if its symbols say the same more briefly. */
  add({ reads, call: node }: Precaution): boolean {
    const { quoter, quotes, written } = this;
    const { op, next } = node as Node;
    const call = quoter.call(node as Node);
    if (!call || call.ground || call.op !== op) return false;
    // `f(V1) => r if f(V1) = r` would say nothing.
    if (node === this.agenda.initial.root && call.args.every(isVariable)) return false;
    const result = next && quoter.value(next);
    if (next ? !result : !this.isPattern(call, node as Node)) return false;
    const key = `${call.id} ${result?.id}`;
    if (quotes.has(key)) return true;
    const parts = result ? [...call.args, result] : call.args;
    const size = parts.reduce((sum, part) => sum + (written.has(part) ? 1 : quoter.size(part)), 1);
    if (quotes.size === MOST_QUOTES) return false;
    const spared = this.restrictions.ofReads(reads);
    // To say that a list ends where the slice shows it to is plainer than any quote.
    if (spared <= 1) return false;
    if (size > Math.min(ALLOWANCE + spared, MOST_SYMBOLS)) {
      this.tooLong = true;
      return false;
    }
    quotes.set(key, { call, result });
    for (const part of parts) written.add(part);
    return true;
  }

  /** If a quote was too long: the calls in it whose values rest on nothing hidden, and can stand for them. */
  settledCalls(): Node[] {
    const { tooLong, quoter, restrictions } = this;
    return tooLong
      ? quoter.unevaluated.filter((call) => call.value && restrictions.ofValue(call) === 0)
      : [];
  }

  /** In the order of the run. `CALL := CALL` holds just if the call is its own normal form. */
  fragments(): Fragment[] {
    const { store, theory } = this.agenda.graph;
    const quotes = [...this.quotes.values()].reverse();
    const args = quotes.flatMap(({ call, result }) => (result ? [...call.args, result] : []));
    const fragments: Fragment[] = [];
    const names = new Map<Term, Term>();
    const shorten = (term: Term): Term => {
      const repeated = args.indexOf(term) < args.lastIndexOf(term);
      if (repeated && !names.has(term) && this.quoter.size(term) >= WORTH_A_NAME) {
        const pattern = store.constant(
          theory.signature.variable(`#q${names.size + 1}`, term.op.kind),
        );
        names.set(term, pattern);
        fragments.push({ kind: 'match', pattern, term });
      }
      return names.get(term) ?? term;
    };
    for (const { call, result } of quotes) {
      if (!result) fragments.push({ kind: 'match', pattern: call, term: call });
      else {
        const [left, right] = [store.make(call.op, call.args.map(shorten)), shorten(result)];
        fragments.push({ kind: 'equality', left, right });
      }
    }
    return fragments;
  }

  /** Maude does not reduce a pattern, so the arguments of a stuck call must be data as they stand. */
  private isPattern(call: Term, node: Node): boolean {
    const { graph, refuter } = this.agenda;
    const real = graph.store.instantiate(call, (hole) => this.start.holes.get(hole)?.witness);
    return (
      real === graph.ownTerm(node) &&
      !subterms(...call.args).some(({ op }) => refuter.canChange(op))
    );
  }
}
