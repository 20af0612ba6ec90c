import { resolve } from 'node:path';
import { SliceError } from '../errors.js';
import { Definitions } from '../source/definitions.js';
import { tokensOf, wordSet, type Token } from '../source/lexer.js';
import type { FileCommand, Program, Unit } from '../source/loader.js';
import { nest } from '../source/scan-module.js';
import type { Arrow, Query } from '../trace/query.js';
import { failureOf, taskOf, type Job, type Settings } from './job.js';

/** Commands that set Maude up or look at it, and run nothing. */
const NOT_RUNS = wordSet(`
  set select show parse print trace break do where abort resume step ls ll cd pushd popd pwd`);
const SHORT_NAMES: Readonly<Record<string, string>> = { red: 'reduce', rew: 'rewrite' };
/** The module that is current when Maude has loaded its prelude. */
const FIRST_MODULE = 'CONVERSION';

/** A command of a file as a job, with the place that tells it from every other. */
export interface CommandJob {
  readonly place: string;
  readonly job: Job;
}

/** A job for each command that Maude would run on loading the file. */
export function commandJobs(program: Program, settings: Settings): CommandJob[] {
  const wanted = program.commands.filter(
    ({ keyword, module = FIRST_MODULE }) =>
      !NOT_RUNS.has(keyword) && module === (settings.module ?? module),
  );
  const definitions = new Definitions(program);
  return wanted.map((command) => {
    const { file, line } = command.location;
    const name = `${file}:${line}`;
    const place = `${resolve(file)}:${line} ${command.module}`;
    try {
      const query = queryOf(command);
      const module = command.module ?? FIRST_MODULE;
      const used = definitions.usedBy(module);
      const { partsBefore } = command;
      const later = program.parts.some((part, i) => i >= partsBefore && used.has(part as Unit));
      const task = taskOf(program.file, query, { ...settings, module });
      return { place, job: { name, task: later ? { ...task, parts: partsBefore } : task } };
    } catch (error) {
      return { place, job: { name, error: failureOf(error) } };
    }
  });
}

/** The run that a command asks for. A `modelCheck` is a `reduce` until Maude has parsed it. */
export function queryOf({ keyword, text }: Pick<FileCommand, 'keyword' | 'text'>): Query {
  // Options in braces come before the keyword, as in `{fold} vu-narrow`.
  const prefixed = keyword === '{' ? /^[^}]*\}\s*(\S+)(.*)$/s : /^(\S+)(.*)$/s;
  const inner = keyword === '{' || keyword === 'debug' ? prefixed.exec(text) : null;
  const command = inner ? (SHORT_NAMES[inner[1]] ?? inner[1]) : keyword;
  const body = inner ? inner[2].trim() : text;
  switch (command) {
    case 'reduce':
      return { command, term: withoutModule(body) };
    case 'rewrite': {
      const [, steps, rest = body] = /^\[\s*(\d+)\s*\]\s*(\S.*)$/s.exec(body) ?? [];
      return { command, term: withoutModule(rest), steps: steps ? Number(steps) : undefined };
    }
    case 'search':
      return searchOf(body);
    default:
      throw notSliceable(`${command}${/^(get|variant|filtered|irred)/.test(command) ? ' …' : ''}`);
  }
}

const notSliceable = (what: string): SliceError =>
  new SliceError('unsupported', `${what} cannot be sliced`, {
    hint: 'reduce, rewrite, search and modelCheck can',
  });

const withoutModule = (text: string): string => text.replace(/^in\s+\S+\s+:\s+/, '').trim();

/** The words that stand outside all parentheses. */
function outerWords(text: string): Token[] {
  let depth = 0;
  return [...tokensOf(text)].filter((token) => (depth = nest(depth, token.text)) === 0);
}

function searchOf(body: string): Query {
  // A term in square brackets is no bound if the arrow follows it.
  const bounds = /^\[\s*(?:\d+\s*|(?:\d+\s*)?,\s*(\d+)\s*)\]\s*(?!\s|=>)/.exec(body);
  const text = withoutModule(body.slice(bounds?.[0].length));
  const words = outerWords(text);
  const at = words.findIndex((word) => /^=>[*+1!#]$/.test(word.text));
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
    depth: bounds?.[1] === undefined ? undefined : Number(bounds[1]),
  };
}
