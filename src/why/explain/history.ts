import { foldTerm, subterms } from '../../term/store.js';
import type { Statement } from '../../term/theory.js';
import { isVariable, type Operator, type Term } from '../../term/types.js';
import type { Derivation } from '../../trace/derivation.js';
import { finalOf, INITIAL, type Node } from '../../trace/node.js';
import type { Reason } from './answers.js';
import { nearMatches } from './near.js';
import { placeOf, termText } from './words.js';

/** An element that the step into a state made or took away. */
export interface Event {
  readonly kind: 'made' | 'took';
  readonly state: number;
  readonly element: Term;
  readonly statement: Statement;
}

/** How far back from the end a run is read, and how many elements of one state are told apart. */
const [MOST_STATES, MOST_ELEMENTS] = [2_000, 500];
const MOST_STATEMENTS = 4;

/** True for what a module has declared to be a message. */
export const isMessage = ({ ranks }: Operator): boolean =>
  ranks.some(({ range }) =>
    [range, ...range.supersorts].some(({ name }) => name === 'Msg' || name === 'Message'),
  );

/** What the run up to a state has to say about things that are missing, stuck or left over in it. */
export class History {
  private readonly told = new Set<Term>();

  constructor(
    private readonly derivation: Derivation,
    private readonly last: number,
  ) {}

  /** The rules that took and made what a rule now lacks. Each thing is accounted for once. */
  ofMissing(wanted: Term): Reason[] {
    const { theory } = this.derivation.graph;
    if (isVariable(wanted) || this.told.has(wanted)) return [];
    this.told.add(wanted);
    const fits = (term: Term): boolean =>
      term.op === wanted.op && nearMatches(theory, wanted, term, false)[0]?.obstacles.length === 0;
    if (subterms(this.termOf(this.last)).some(fits)) return [];
    const events = this.events(fits);
    const groups = new Map<string, Event[]>();
    for (const event of events) {
      const key = `${event.kind} ${event.statement.id}`;
      if (!groups.get(key)?.push(event)) groups.set(key, [event]);
    }
    const reasons = [...groups.values()].slice(-MOST_STATEMENTS).map((group): Reason => {
      const { kind, state, element, statement } = group[group.length - 1];
      const what =
        group.length === 1
          ? `${termText(element)} in`
          : `${group.length} of ${termText(wanted)}, the last in`;
      return { ...placeOf(statement), text: `${kind} ${what} step ${state}`, because: [] };
    });
    return events.some(({ kind }) => kind === 'made')
      ? reasons
      : [...reasons, ...this.makers(wanted)];
  }

  /** The statement whose right-hand side wrote a call that is stuck in the state. */
  ofStuck(call: Term): Reason[] {
    const { graph } = this.derivation;
    let node = this.nodeOf(call);
    while (node?.origin?.kind === 'copy') node = node.origin.node;
    const writer = node && !node.is(INITIAL) ? graph.steps[node.born - 1] : undefined;
    if (!writer?.statement?.source) return [];
    const { statement, redex } = writer;
    if (!subterms(statement.right).some(({ op }) => op === call.op)) return [];
    const state = this.derivation.steps.indexOf(writer) + 1;
    const when =
      statement.kind === 'rule' && state > 0
        ? `in step ${state}`
        : `for ${termText(graph.ownTerm(redex))}`;
    return [{ ...placeOf(statement), text: `made this call, ${when}`, because: [] }];
  }

  /** The messages in the state's outermost soups that a step sent, the latest first. */
  leftovers(): Event[] {
    const places = new Set([this.termOf(this.last)]);
    const messages = new Set<Term>();
    for (const term of places) {
      const { op, args } = term;
      if (op.assoc || isMessage(op)) {
        for (const each of op.assoc ? args : [term]) if (isMessage(each.op)) messages.add(each);
      } else for (const arg of args) places.add(arg);
    }
    for (const { identity } of this.derivation.graph.theory.signature.operators)
      if (identity) messages.delete(identity);
    if (messages.size === 0) return [];
    return this.events((term) => messages.has(term))
      .reverse()
      .filter(({ kind, element }) => kind === 'made' && messages.delete(element));
  }

  /** The rules that could have made such a thing, when none did. */
  private makers({ op }: Term): Reason[] {
    const { graph, steps } = this.derivation;
    const has = (side: Term): boolean => subterms(side).some((term) => term.op === op);
    const taken = new Set(steps.slice(0, this.last).map(({ statement }) => statement));
    return graph.theory.statements
      .filter((rule) => rule.kind === 'rule' && rule.executable && !taken.has(rule))
      .filter(({ left, right }) => has(right) && !has(left))
      .slice(0, 2)
      .map((rule) => ({
        ...placeOf(rule),
        text: `makes ${op.name.replaceAll('`', '')}, but did not apply in this run`,
        because: [],
      }));
  }

  private events(fits: (term: Term) => boolean): Event[] {
    const { steps, equational } = this.derivation;
    const known = new Map<Term, readonly Term[]>();
    const within = (state: number): readonly Term[] =>
      foldTerm(this.termOf(state), known, (term, args) =>
        fits(term) ? [term] : args.flat().slice(0, MOST_ELEMENTS),
      );
    const events: Event[] = [];
    for (
      let state = Math.max(1, this.last - MOST_STATES);
      !equational && state <= this.last;
      state++
    ) {
      const { statement } = steps[state - 1];
      const gains = new Map<Term, number>();
      for (const element of within(state - 1)) gains.set(element, (gains.get(element) ?? 0) - 1);
      for (const element of within(state)) gains.set(element, (gains.get(element) ?? 0) + 1);
      for (const [element, gain] of gains)
        for (let i = 0; statement && i < Math.abs(gain); i++)
          events.push({ kind: gain > 0 ? 'made' : 'took', state, element, statement });
    }
    return events;
  }

  private nodeOf(term: Term): Node | undefined {
    const { graph } = this.derivation;
    const nodes = new Set([finalOf(this.derivation.rootOf(this.last))]);
    for (const node of nodes) {
      if (graph.termOf(node) === term) return node;
      for (const child of graph.childrenOf(node)) nodes.add(finalOf(child));
    }
    return undefined;
  }

  private termOf(state: number): Term {
    return this.derivation.graph.termOf(this.derivation.rootOf(state));
  }
}
