import { SliceError } from '../../../errors.js';
import type { Operator } from '../../../term/types.js';
import type { Recording } from '../../../trace/derivation.js';
import { EventTable } from '../../../trace/events.js';
import { Undecided } from '../../../trace/graph.js';
import { ClosedCalls } from '../../../trace/replay/closed-calls.js';
import type { Specification } from '../../session/specification.js';
import { needCommands } from '../choose.js';
import { resultsOf } from '../evaluate.js';
import { exchange } from '../exchange.js';
import { watch, type Progress } from '../record.js';
import { replay } from '../replay.js';
import { COPY, Copy } from './copy.js';
import { LogReader } from './read-log.js';

export interface CopyOptions {
  /** Those that stay closed. */
  readonly functions: ReadonlySet<Operator>;
  /** True to print the values of all of a rule's variables. */
  readonly thorough: boolean;
  readonly progress: Progress | undefined;
}

/** What the copy printed, and the text of each result. */
export type CopyRun = Pick<LogReader, 'events' | 'closed' | 'rules' | 'solutions'> & {
  readonly results: readonly string[];
};

/** Runs commands in a copy of the module. Gives nothing if Maude does not take the copy. */
export async function runInCopy(
  spec: Specification,
  { functions, thorough, progress }: CopyOptions,
  commandsFor: (copy: Copy) => string,
): Promise<CopyRun | undefined> {
  needCommands(spec, 'its equations are too many to trace; --budget raises that bound');
  const { session, theory } = spec;
  const { maude, module } = session;
  const closed = new ClosedCalls(functions);
  const events = new EventTable({ theory, closed });
  const copy = new Copy(theory, closed, thorough);
  const log = new LogReader(spec, copy, closed, events, (steps) => watch(spec, progress, steps));
  const command = commandsFor(copy);
  const text = copy.text(await maude.ask('show all .'));
  const selected = theory.signature.operators
    .filter((op) => closed.closes(op) || op.hook === 'CounterSymbol')
    .map(({ name }) => name);
  const settings = (on: string, off: string): string =>
    `set print attribute ${on} .\nset trace select ${on} .\nset trace body ${off} .`;
  const complaints = await maude.ask(
    `set include BOOL off .\n${text}\nset include BOOL on .\nshow summary .\nselect ${module} .`,
  );
  if (/no parse|bad token|distinct parses/.test(complaints) || !complaints.includes('Grammar:'))
    return undefined;
  const commands = [
    `select ${COPY} .`,
    settings('on', 'off'),
    ...[...new Set(selected)].map((name) => `trace select ${name} .`),
    command,
    settings('off', 'on'),
    `do clear memo .\nselect ${module} .`,
  ];
  const results = resultsOf(await exchange(maude, commands.join('\n'), log));
  return { events, closed, rules: log.rules, solutions: log.solutions, results };
}

/** Whether the replay, which has to find each match by itself, comes to what Maude reported. */
export async function replays(spec: Specification, recording: Recording): Promise<boolean> {
  try {
    await replay(spec, recording);
    return true;
  } catch (error) {
    if (error instanceof Undecided) return false;
    if (error instanceof SliceError && error.code === 'self-check') return false;
    throw error;
  }
}
