import { excerptOf, SliceError } from '../errors.js';
import type { Arrow, Query } from '../trace/query.js';
import {
  blankComments,
  nest,
  nextWord,
  plainSpaces,
  tokensOf,
  wordSet,
  type Token,
} from './lexer.js';
import { fullName, scan } from './scanner.js';

/** A command of Maude's: its first word, and the rest without comments and full stop. */
export interface CommandText {
  readonly keyword: string;
  readonly text: string;
}

/** Commands that set Maude up or look at it, and run nothing. */
const NOT_RUNS = wordSet(`
  set select show parse print trace break do dump where abort resume step ls ll cd pushd popd pwd`);
const SLICEABLE = wordSet('reduce rewrite frewrite erewrite search srewrite dsrewrite');
/** The commands that take a module's name as their last word. */
const LOOKS_AT_MODULE =
  /^(?:show (?!view|processed|path|search|frontier|most)\S+|do clear memo|dump)\s+(\S+)$/;

/** Whether Maude computes something for the command, be it sliceable or not. */
export const isRun = ({ keyword }: CommandText): boolean => !NOT_RUNS.has(keyword);

export const isSliceable = (command: CommandText): boolean => SLICEABLE.has(partsOf(command).name);

/** The module that a command names, which it also makes the current one. */
export function moduleNamedBy(command: CommandText): string | undefined {
  const { keyword, text } = command;
  return LOOKS_AT_MODULE.exec(`${keyword} ${text}`)?.[1] ?? partsOf(command).module;
}

/** A command as one types it at Maude's prompt. The prompt may be there, and the full stop need not. */
export function readCommand(typed: string): CommandText {
  const text = blankComments(plainSpaces(typed).replace(/^\s*Maude>/, '')).trim();
  const items = scan(/^\(.*\)$|\.$/s.test(text) ? text : `${text} .`);
  const [item] = items;
  if (items.length === 1 && item.kind === 'command' && isRun(item)) return item;
  const several = items.filter(({ kind }) => kind === 'command').length > 1;
  const flaw = item?.kind === 'flaw' && item.message.startsWith('this ') && item.message;
  throw new SliceError(
    'bad-input',
    several ? 'give one command, not several' : flaw || 'this is not a command that runs a term',
    { excerpt: excerptOf(typed), hint: "give it as to Maude: 'rewrite [10] in M : init .'" },
  );
}

/** The run that a command asks for. A `modelCheck` is a `reduce` until Maude has parsed it. */
export function queryOf(written: CommandText): Query {
  const { name: command, bounds, body } = partsOf(written);
  const [first, second] = bounds;
  if (SLICEABLE.has(command) && /^in\s+\S+(\s*[{*+].*)\s:\s/s.test(body)) {
    throw new SliceError(
      'unsupported',
      'a module expression in a command needs Full Maude itself',
      {
        hint: 'define a module that imports the expression, and run the command in that',
      },
    );
  }
  switch (command) {
    case 'reduce':
      return { command, term: body };
    case 'rewrite':
      return { command, term: body, steps: first };
    case 'frewrite':
    case 'erewrite':
      return { command, term: body, steps: first, gas: second };
    case 'search':
      return { ...searchOf(body), depth: second };
    case 'srewrite':
    case 'dsrewrite': {
      const using = outerWords(body).find((word) => word.start > 0 && word.text === 'using');
      if (!using) throw new SliceError('bad-input', `this ${command} has no "using"`);
      const [term, strategy] = [body.slice(0, using.start), body.slice(using.end)];
      return { command, term: term.trim(), strategy: strategy.trim() };
    }
    case 'down':
      throw new SliceError('unsupported', 'down needs Full Maude itself', {
        hint: 'slice the command that follows its colon, or run the term in its own module',
      });
    default:
      throw notSliceable(`${command}${/^(get|variant|filtered|irred)/.test(command) ? ' …' : ''}`);
  }
}

/**
 * The run that a command has made once `continue` has followed it: so many more steps, or the next
 * solution. `counts` are the bounds of each `continue`, the last being the one that is asked for.
 */
export function continuedQuery(command: CommandText, counts: readonly number[]): Query {
  const query = queryOf(command);
  const done = counts
    .slice(0, -1)
    .reduce((sum, n) => sum + n, partsOf(command).bounds[0] ?? Infinity);
  if (done === Infinity)
    throw new SliceError(
      'bad-input',
      `the ${query.command} before this has no bound, so there is nothing to continue`,
    );
  if (!('steps' in query)) return { ...query, solution: done + 1 } as Query;
  const steps = done + counts[counts.length - 1];
  return { ...query, steps: steps < Infinity ? steps : undefined };
}

const notSliceable = (what: string): SliceError =>
  new SliceError('unsupported', `${what} cannot be sliced`, {
    hint: `${[...SLICEABLE].join(', ')} and modelCheck can`,
  });

interface Parts {
  readonly name: string;
  readonly bounds: readonly (number | undefined)[];
  readonly module: string | undefined;
  readonly body: string;
}

function partsOf({ keyword, text }: CommandText): Parts {
  let [name, rest] = [keyword, text];
  // `debug` and options in braces come before the keyword, as in `{fold} vu-narrow`.
  while (name === 'debug' || name === '{') {
    const word = nextWord(rest, name === '{' ? rest.indexOf('}') + 1 : 0);
    [name, rest] = [fullName(word.text), rest.slice(word.end).trim()];
  }
  // A term in square brackets is no bound if it is all there is, or an arrow or `using` follows.
  const bounds = /^(?:reduce|parse)$/.test(name)
    ? null
    : /^\[\s*(?=[\d,])(\d+)?\s*(?:,\s*(\d+)\s*)?\]\s*(?!\s|$|=>[*+1!#]\s|using\s)/.exec(rest);
  const paired = bounds?.[0].includes(',') && /^(?:rewrite|d?srewrite)$/.test(name);
  if (bounds && !paired) rest = rest.slice(bounds[0].length);
  const module = /^in\s+([^\s{*+][^\s{]*)\s+:(?:\s+|(?=[([{]))/.exec(rest);
  return {
    name,
    bounds: bounds && !paired ? bounds.slice(1).map((n) => (n ? Number(n) : undefined)) : [],
    module: module?.[1],
    body: rest.slice(module?.[0].length).trim(),
  };
}

/** The words that stand outside all parentheses. */
function outerWords(text: string): Token[] {
  let depth = 0;
  return [...tokensOf(text)].filter((token) => (depth = nest(depth, token.text)) === 0);
}

function searchOf(text: string): Extract<Query, { command: 'search' }> {
  const words = outerWords(text);
  const at = words.findIndex((word) => /^=>[*+1!#]$/.test(word.text));
  if (at < 0 && words.some((word) => /^~>[*+1!]$/.test(word.text))) throw notSliceable('narrowing');
  if (at < 0) throw new SliceError('bad-input', 'this search has no =>1, =>+, =>* or =>!');
  const arrow = words[at];
  if (arrow.text === '=>#') throw notSliceable('a search with =>#');
  const such = words.findIndex(
    (word, i) =>
      i > at && (word.text === 's.t.' || (word.text === 'such' && words[i + 1]?.text === 'that')),
  );
  const condition = such < 0 ? undefined : words[words[such].text === 'such' ? such + 1 : such];
  return {
    command: 'search',
    term: text.slice(0, arrow.start).trim(),
    pattern: text.slice(arrow.end, words[such]?.start).trim(),
    suchThat: condition && text.slice(condition.end).trim(),
    arrow: arrow.text.slice(2) as Arrow,
  };
}
