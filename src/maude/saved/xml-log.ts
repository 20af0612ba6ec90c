import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { SliceError } from '../../errors.js';
import type { Term } from '../../term/types.js';
import { unquoteSort } from '../output/op-name.js';
import { metaLeaf } from '../output/meta-term.js';
import type { Readings, Resolver } from '../output/resolve.js';
import { PREFIX_TRANSITION, type Vocabulary } from './counterexample.js';
import { resolving, type Candidate, type ListedState, type Listing } from './listing.js';
import type { SavedText } from './saved-text.js';

/** An element as fast-xml-parser gives it: its children under its tag, its attributes under `:@`. */
type Element = Readonly<Record<string | symbol, unknown>>;

const POSITION = XMLParser.getMetaDataSymbol() as unknown as symbol;
const ENTITIES: Readonly<Record<string, string>> = {
  lt: '<',
  gt: '>',
  amp: '&',
  quot: '"',
  apos: "'",
};
const TRACE_STEP = '`{_`,_`,_`}';

const contentOf = (element: Element | undefined): Element[] =>
  Object.values(element ?? {}).find(Array.isArray) ?? [];

const childrenOf = (element: Element | undefined, tag: string): Element[] =>
  contentOf(element).filter((child) => tag in child);

const startOf = (element: Element): number =>
  (element[POSITION] as { startIndex?: number } | undefined)?.startIndex ?? 0;

function attribute(element: Element | undefined, name: string): string | undefined {
  const value = (element?.[':@'] as Record<string, string> | undefined)?.[name];
  return value?.replace(/&(lt|gt|amp|quot|apos);/g, (_, entity: string) => ENTITIES[entity]);
}

const opOf = (term: Element | undefined): string => attribute(term, 'op') ?? '';
const argsOf = (term: Element | undefined): Element[] => childrenOf(term, 'term');

/** The elements of a list, however its operator is nested. */
function flatten(list: Element | undefined, op: string): Element[] {
  const elements: Element[] = [];
  const stack = list ? [list] : [];
  for (let next = stack.pop(); next; next = stack.pop()) {
    if (opOf(next) !== op) elements.push(next);
    else for (const arg of argsOf(next).reverse()) stack.push(arg);
  }
  return elements;
}

/** Computes bottom-up over the terms below `root`, without recursion. */
function fold(
  root: Element,
  below: (term: Element) => Element[],
  visit: (term: Element, args: Readings[]) => Readings,
): Readings {
  const open = [{ term: root, waiting: below(root).reverse(), args: [] as Readings[] }];
  for (;;) {
    const top = open[open.length - 1];
    const term = top.waiting.pop();
    if (term) open.push({ term, waiting: below(term).reverse(), args: [] });
    else {
      const value = visit(top.term, top.args);
      open.pop();
      if (open.length === 0) return value;
      open[open.length - 1].args.push(value);
    }
  }
}

const LOG_START = /^\s*<(?:\?xml|maudeml)/m;
const LOG_END = '</maudeml>';

export const isXmlLog = ({ text }: SavedText): boolean => LOG_START.test(text);

/** A log may lack its commands. Then a path differs from a search graph in that it ends with state 0. */
function isPath(graphml: Element, before: Element | undefined): boolean {
  const shown = attribute(before, 'item');
  if (shown !== undefined) return shown === 'search path';
  return attribute(childrenOf(childrenOf(graphml, 'graph')[0], 'node').at(-1), 'id') === 'n0';
}

/** The last log in the text, with blanks for what comes before it, so that positions stay the same. */
function logIn(text: string): string {
  const start = Math.max(0, text.lastIndexOf('<maudeml'));
  const end = text.indexOf(LOG_END, start);
  const before = text.slice(0, start).replace(/[^\n]/g, ' ');
  return before + text.slice(start, end < 0 ? undefined : end + LOG_END.length);
}

/** Each counterexample, search path and Trace term in a log written by `-xml-log`. */
export function findInLog(
  saved: SavedText,
  resolver: Resolver,
  vocabulary: Vocabulary,
): Candidate[] {
  const reader = new LogReader(saved, resolver, vocabulary);
  const entries = contentOf(parseLog(saved));
  return entries.flatMap((entry, i): Candidate[] => {
    const at = startOf(entry);
    if ('graphml' in entry && isPath(entry, entries[i - 1])) {
      return [{ at, read: () => reader.path(entry) }];
    }
    const [result] = 'result' in entry ? argsOf(entry) : [];
    if (vocabulary.lassos.includes(opOf(result)) && argsOf(result).length === 2)
      return [{ at, read: () => reader.lasso(result) }];
    const steps = /^Trace(Step)?$/.test(attribute(result, 'sort') ?? '')
      ? flatten(result, '__')
      : [];
    return opOf(steps[0]) === TRACE_STEP ? [{ at, read: () => reader.trace(steps) }] : [];
  });
}

function parseLog(saved: SavedText): Element | undefined {
  const text = logIn(saved.text);
  // The parser would accept a truncated file.
  if (!text.includes(LOG_END)) {
    const entry = text.slice(
      Math.max(0, text.lastIndexOf('<result '), text.lastIndexOf('<graphml')),
    );
    const states = entry.match(/<node |<term op="`\{_`,_(?:`,_)?`\}" sort="Tra/g)?.length ?? 0;
    throw saved.truncated(text.length, `after ${states} states: the XML log has no </maudeml>`);
  }
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const location = { file: saved.name, line: verdict.err.line };
    throw new SliceError(
      'bad-input',
      `the XML log is malformed: ${verdict.err.msg.slice(0, 200)}`,
      { location },
    );
  }
  const parser = new XMLParser({
    preserveOrder: true,
    jPath: false,
    maxNestedTags: Infinity,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    parseTagValue: false,
    // Maude writes only the predefined entities, and more of them than the parser allows.
    processEntities: false,
    captureMetaData: true,
  });
  try {
    return (parser.parse(text) as Element[]).find((element) => 'maudeml' in element);
  } catch (error) {
    throw saved.error(0, `the XML log is malformed: ${(error as Error).message.slice(0, 200)}`);
  }
}

class LogReader {
  constructor(
    private readonly saved: SavedText,
    private readonly resolver: Resolver,
    private readonly vocabulary: Vocabulary,
  ) {}

  lasso(counterexample: Element): Listing {
    const [before, loop = []] = argsOf(counterexample).map((list) =>
      flatten(list, '__').filter((transition) => argsOf(transition).length > 0),
    );
    if (loop.length === 0)
      throw this.saved.error(startOf(counterexample), 'the counterexample has no loop');
    const states = [...before, ...loop].map((transition, n): ListedState => {
      const [state, rule] = argsOf(transition);
      if (opOf(transition) !== PREFIX_TRANSITION || !rule) throw this.malformed(transition, n);
      const name = opOf(rule);
      const label = name.startsWith("'") ? name.slice(1) : undefined;
      return { ...this.state(state, n), label, deadlock: name === this.vocabulary.deadlock };
    });
    return { states, loop: before.length };
  }

  /** Maude lists a path's nodes from the last to the first. */
  path(graphml: Element): Listing {
    const [graph] = childrenOf(graphml, 'graph');
    const nodes = childrenOf(graph, 'node').reverse();
    const edges = new Map(
      childrenOf(graph, 'edge').map((edge) => [attribute(edge, 'source'), edge]),
    );
    if (attribute(nodes[0], 'id') !== 'n0') throw this.malformed(graphml, 0);
    const states = nodes.map((node, n): ListedState => {
      const [state] = argsOf(childrenOf(node, 'data')[0]);
      const edge = edges.get(attribute(node, 'id'));
      if (!state || attribute(edge, 'target') !== attribute(nodes[n + 1], 'id'))
        throw this.malformed(node, n);
      const [rule] = childrenOf(childrenOf(edge, 'data')[0], 'rule');
      return { ...this.state(state, n), label: attribute(rule, 'label') };
    });
    return { states };
  }

  trace(steps: readonly Element[]): Listing {
    const states = steps.map((step, n): ListedState => {
      const [state, , rule] = argsOf(step);
      if (!rule) throw this.malformed(step, n);
      const tag = flatten(argsOf(rule).at(-1), '__').find((term) => opOf(term) === 'label');
      const at = startOf(state);
      const term = resolving(this.saved, at, `in state ${n}`, () => this.metaTerm(state));
      return { at, term, label: tag && opOf(argsOf(tag)[0]).slice(1) };
    });
    const rule = argsOf(steps[steps.length - 1])[2];
    const [left, right] = argsOf(rule);
    const at = startOf(rule);
    if (!right) throw this.malformed(rule, steps.length - 1);
    const sides = resolving(this.saved, at, 'in the last rule', (): [Term, Term] => [
      this.metaTerm(left),
      this.metaTerm(right),
    ]);
    return { states, lastRule: { at, label: states[states.length - 1].label, sides } };
  }

  private state(root: Element, n: number): { at: number; term: Term } {
    const { resolver } = this;
    const readings = fold(root, argsOf, (term, args) =>
      resolving(this.saved, startOf(term), `in state ${n}`, () => {
        const count = attribute(term, 'number') ?? '1';
        const name = count === '1' ? opOf(term) : `${opOf(term)}^${count}`;
        const found = args.length === 0 ? resolver.leaf(name) : resolver.apply(name, args);
        const sort = ['sort', 'kind', 'syntactic-sort']
          .map((key) => attribute(term, key))
          .find(Boolean);
        return sort ? resolver.restrict(found, unquoteSort(sort)) : found;
      }),
    );
    return { at: startOf(root), term: resolver.choose(readings) as Term };
  }

  private metaTerm(root: Element): Term {
    const { resolver } = this;
    const below = (term: Element): Element[] => flatten(argsOf(term)[1], '_`,_');
    const readings = fold(root, below, (term, args) =>
      args.length === 0
        ? metaLeaf(resolver, opOf(term))
        : resolver.apply(opOf(argsOf(term)[0]).slice(1), args),
    );
    return resolver.choose(readings) as Term;
  }

  private malformed(element: Element, n: number): SliceError {
    return this.saved.error(startOf(element), `state ${n} is not listed as Maude lists one`);
  }
}
