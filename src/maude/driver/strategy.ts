import { excerptOf, SliceError } from '../../errors.js';
import { termText } from '../../source/user-text.js';
import { readableText } from '../../strategy/print.js';
import { findBranch, findDeadEnd, type DeadEnd } from '../../strategy/search.js';
import type { Definition, Strategy } from '../../strategy/strategy.js';
import { Transcript } from '../../strategy/transcript.js';
import { ScriptWriter, type Draft } from '../../strategy/writer.js';
import { print } from '../../term/print.js';
import type { Term, Tree } from '../../term/types.js';
import type { Recording } from '../../trace/derivation.js';
import { callText } from '../../trace/script.js';
import { throwOnWarning } from '../output/warnings.js';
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
  if (!solution)
    throw noSolution(await findDeadEnd(setting, { strategy, start: first }).catch(unlessRefused));
  const problem = { strategy, start: first, solution };
  const end = await findBranch(setting, problem, query.command === 'dsrewrite').catch(
    (error: unknown) => {
      if (!(error instanceof SliceError) || error.code !== 'limit') throw error;
      throw new SliceError('limit', error.message, {
        hint: 'Maude found the solution, but finding its branch takes longer: raise the limit, or narrow the strategy',
      });
    },
  );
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

/** That there is no solution is the answer, whatever keeps us from saying more. */
function unlessRefused(error: unknown): undefined {
  if (!(error instanceof SliceError)) throw error;
}

function noSolution(end: DeadEnd | undefined): SliceError {
  const message = 'the strategy has no solution';
  if (!end) return new SliceError('nothing-to-slice', message);
  const { term, scope, call } = end.branch;
  const failure = `${readableText(end.strategy, scope)} fails${call ? ` in ${callText(call)}` : ''}`;
  const label = end.strategy.kind === 'application' && end.strategy.label;
  return new SliceError(
    'nothing-to-slice',
    `${message}: its longest branch ends where ${excerptOf(failure)}, on`,
    {
      location: call?.location,
      excerpt: excerptOf(print(term)),
      hint: label
        ? `maude-slice why FILE TERM --rule ${label} says why that rule does not apply`
        : undefined,
    },
  );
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

async function readDefinitions({
  session,
  theory,
}: Specification): Promise<{ reader: StrategyReader; definitions: Definition[] }> {
  const [declarations, listing, tagOf] = await Promise.all([
    session.maude.ask('show strats .'),
    session.maude.ask('show sds .'),
    session.tags(),
  ]);
  const reader = new StrategyReader(theory, declarations);
  const lines = listing.split('\n').filter((line) => /^c?sd /.test(line));
  const definitions = lines.flatMap((line) => {
    const tag = tagOf(line);
    const source = tag === undefined ? undefined : session.statementSource(tag);
    const definition = reader.definition(line, source?.text);
    return definition ? [{ ...definition, location: source?.location }] : [];
  });
  return { reader, definitions };
}

async function solve(
  { session, terms }: Specification,
  reader: StrategyReader,
  start: Tree,
  { command, strategy: written, solution = 1 }: StrategyQuery,
): Promise<{ strategy: Strategy; solution: Term | undefined }> {
  if (!Number.isSafeInteger(solution) || solution < 1)
    throw new SliceError('bad-input', 'the solution must be a whole number, 1 or more');
  const text = `${command} [${solution}] ${prefix(start)} using ${termText(written, 'the strategy')} .`;
  const answer = await session.maude.ask(`set show command on .\n${text}\nset show command off .`);
  const echo = /^d?srewrite \[\d+\] in \S+ : (.*) \.$/m.exec(answer);
  throwOnWarning(answer.slice(0, echo?.index), 'the strategy', written);
  if (!echo) throw unexpected(command, answer);
  const results = resultsOf(answer);
  if (results.length > 0 && results.length < solution) {
    const count = `${results.length} solution${results.length > 1 ? 's' : ''}`;
    throw new SliceError('nothing-to-slice', `the strategy has only ${count}`);
  }
  terms.readings(echo[1], 0);
  const strategy = reader.strategy(echo[1].slice(terms.end + ' using '.length), written);
  return {
    strategy,
    solution: results.length > 0 ? terms.read(results[solution - 1], start.op.kind) : undefined,
  };
}
