import { SliceError } from '../../errors.js';
import { termText, tokenize } from '../../source/user-text.js';
import { Search } from '../../strategy/search.js';
import type { Definition, Strategy } from '../../strategy/strategy.js';
import { Transcript } from '../../strategy/transcript.js';
import { ScriptWriter, type Draft } from '../../strategy/writer.js';
import { print } from '../../term/print.js';
import type { Term, Tree } from '../../term/types.js';
import type { Recording } from '../../trace/derivation.js';
import { throwOnWarning } from '../output/warnings.js';
import type { Session } from '../session/session.js';
import type { Specification } from '../session/specification.js';
import { driverOf } from './choose.js';
import { prefix, resultsOf, unexpected } from './evaluate.js';
import { exchange } from './exchange.js';
import { Recorder, type Progress } from './record.js';
import { CommandOracle, flatText } from './strategy-oracle.js';
import { StrategyReader } from './strategy-text.js';

export interface StrategyQuery {
  readonly command: 'srewrite' | 'dsrewrite';
  readonly strategy: string;
  /** Counted from 1. */
  readonly solution?: number | undefined;
}

/** Has Maude find the solution, then finds and traces the branch that leads to it. */
export async function recordStrategy(
  spec: Specification,
  start: Tree,
  query: StrategyQuery,
  progress?: Progress,
): Promise<Recording> {
  const { theory } = spec;
  const { reader, definitions } = await readDefinitions(spec);
  const { strategy, solution } = await solve(spec, reader, start, query);
  const [first] = await driverOf(spec).reduce([start]);
  const recorder = new Recorder(spec, progress);
  const setting = {
    theory,
    definitions,
    oracle: new CommandOracle(spec, query.command, first, recorder),
  };
  const search = new Search(setting, query.command === 'dsrewrite');
  const end = await search.find(strategy, first, solution).catch((error: unknown) => {
    if (!(error instanceof SliceError) || error.code !== 'limit') throw error;
    throw new SliceError('limit', error.message, {
      hint: 'Maude found the solution, but finding its branch takes longer: raise the limit, or narrow the strategy',
    });
  });
  if (!end) {
    throw new SliceError('self-check', "no branch of the strategy leads to Maude's solution", {
      excerpt: print(solution),
      hint: 'this is a bug in maude-slice; please report it with the file and the command',
    });
  }
  driverOf(spec).forget();
  const transcript = new Transcript(
    setting,
    new ScriptWriter(theory, recorder.reader.events, true),
  );
  await driverOf(spec).reduce([start], recorder);
  await transcript.trace(end);
  return recordingOf(spec, start, recorder, transcript.write(end));
}

/** Asks Maude about the states that the run passed through without reducing them. */
export async function recordingOf(
  { session, theory }: Specification,
  start: Tree,
  recorder: Recorder,
  { script, doubtful }: Draft,
): Promise<Recording> {
  const commands = doubtful.map((term) => `reduce ${flatText(theory, term)} .`);
  await Promise.all(commands.map((command) => exchange(session.maude, command, recorder)));
  return { theory, events: recorder.reader.events, start, course: script };
}

async function readDefinitions(
  spec: Specification,
): Promise<{ reader: StrategyReader; definitions: Definition[] }> {
  const { maude } = spec.session;
  const [declarations, listing] = await Promise.all([
    maude.ask('show strats .'),
    maude.ask('show sds .'),
  ]);
  const reader = new StrategyReader(spec.theory, declarations);
  const lines = listing.split('\n').filter((line) => /^c?sd /.test(line));
  const written = lines.some((line) => countTests(line) > 1)
    ? writtenDefinitions(spec.session)
    : [];
  const seen = new Map<string, number>();
  // Maude lists the definitions of a name in the order they were written in, once for each instance.
  const depthsFor = (line: string): number[] | undefined => {
    const [, name] = tokenize(line);
    const tests = countTests(line);
    const alike = written.filter(({ depths }) => depths.length === tests);
    const named = alike.filter((definition) => definition.name === name);
    const index = seen.get(`${name} ${tests}`) ?? 0;
    seen.set(`${name} ${tests}`, index + 1);
    return (named[index % named.length] ?? (alike.length === 1 ? alike[0] : undefined))?.depths;
  };
  return {
    reader,
    definitions: lines.flatMap((line) => reader.definition(line, depthsFor(line)) ?? []),
  };
}

async function solve(
  { session, terms }: Specification,
  reader: StrategyReader,
  start: Tree,
  { command, strategy: written, solution = 1 }: StrategyQuery,
): Promise<{ strategy: Strategy; solution: Term }> {
  if (!Number.isSafeInteger(solution) || solution < 1)
    throw new SliceError('bad-input', 'the solution must be a whole number, 1 or more');
  const text = `${command} [${solution}] ${prefix(start)} using ${termText(written, 'the strategy')} .`;
  const answer = await session.maude.ask(`set show command on .\n${text}\nset show command off .`);
  const echo = /^d?srewrite \[\d+\] in \S+ : (.*) \.$/m.exec(answer);
  throwOnWarning(answer.slice(0, echo?.index), 'the strategy', written);
  if (!echo) throw unexpected(command, answer);
  const results = resultsOf(answer);
  if (results.length < solution) {
    const count =
      results.length === 0
        ? 'no solution'
        : `only ${results.length} solution${results.length > 1 ? 's' : ''}`;
    throw new SliceError('nothing-to-slice', `the strategy has ${count}`);
  }
  terms.readings(echo[1], 0);
  const printed = echo[1].slice(terms.end + ' using '.length);
  const depths = depthsOfTests(tokenize(written));
  const strategy = reader.strategy(printed, depths.length === countTests(printed) ? depths : []);
  return { strategy, solution: terms.read(results[solution - 1], start.op.kind) };
}

/** For each `?` among the tokens: how many parentheses are open there. */
function depthsOfTests(tokens: readonly string[]): number[] {
  let depth = 0;
  return tokens.flatMap((token) => {
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    return token === '?' ? [depth] : [];
  });
}

const countTests = (printed: string): number =>
  tokenize(printed).filter((token) => token === '?').length;

/** The definitions in the user's files: the name of each, and `depthsOfTests`. */
function writtenDefinitions({ program }: Session): { name: string; depths: number[] }[] {
  return program.parts.flatMap((part) => {
    if (part.kind !== 'unit') return [];
    const tokens = tokenize(part.file.text.slice(part.module.start, part.module.end));
    const starts = tokens.flatMap((token, i) =>
      /^c?sd$/.test(token) && /(^is|\.)$/.test(tokens[i - 1]) ? [i] : [],
    );
    return starts.map((start, i) => ({
      name: tokens[start + 1],
      depths: depthsOfTests(tokens.slice(start, starts[i + 1])),
    }));
  });
}
