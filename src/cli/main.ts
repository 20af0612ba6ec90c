// What does each command do? This file hands the arguments to one of them, and turns a `SliceError`
// into its message and exit code. Each command has a file; those that slice share `slicing.ts`.
// `maude-slice rewrite F T` is `sliceQuery(argv, { command: 'rewrite', term: T })`.
import { setFlagsFromString } from 'node:v8';
import yargs from 'yargs';
import manifest from '../../package.json' with { type: 'json' };
import { isBatchWorker, serveJobs } from '../batch/worker.js';
import { SliceError } from '../errors.js';
import { batchCommand } from './batch.js';
import { checkCommand } from './check.js';
import { completionCommand, outline } from './completion.js';
import { fairCommands } from './frewrite.js';
import { lspCommand } from './lsp.js';
import { proveCommand } from './prove.js';
import { reduceCommand } from './reduce.js';
import { refusedCommands } from './refused.js';
import { rewriteCommand } from './rewrite.js';
import { runCommand, withRunImplied } from './run.js';
import { sameCommand } from './same.js';
import { searchCommand } from './search.js';
import { setupCommand } from './setup.js';
import { strategyCommands } from './srewrite.js';
import { theoryCommand } from './theory.js';
import { traceCommand } from './trace.js';
import { meantBy } from './spelling.js';
import { whyCommand } from './why.js';

const COMMANDS = [
  runCommand,
  reduceCommand,
  rewriteCommand,
  ...fairCommands,
  ...strategyCommands,
  searchCommand,
  checkCommand,
  traceCommand,
  whyCommand,
  batchCommand,
  theoryCommand,
  proveCommand,
  sameCommand,
  setupCommand,
  lspCommand,
  ...refusedCommands,
];

/** No argument can hold this character, so it can shield those that only look like flags. */
const SHIELD = '\0';

/** A term may start with a minus sign, and `-` is standard input. Only `-h` and `--name` are flags, and `help` may be a term. */
const shield = (arg: string, index: number): string =>
  /^-(?!h$|-[a-z][a-z-]*(=|$))/.test(arg) || (arg === 'help' && index > 1) ? SHIELD + arg : arg;

function unshield(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unshield);
  return typeof value === 'string' ? value.replaceAll(SHIELD, '') : value;
}

function flagHint(message: string, command: string): string | undefined {
  const unknown = /^Unknown arguments?: ([\w-]+)/.exec(message)?.[1];
  const flags = COMMANDS.map(outline).find(({ names }) => names.includes(command))?.flags ?? [];
  const meant =
    unknown &&
    meantBy(
      unknown,
      flags.map(({ name }) => name),
    );
  return meant && `did you mean --${meant}?`;
}

function usageHint(message: string, name: string): string | undefined {
  const command = COMMANDS.find((each) => outline(each).names.includes(name));
  return command && message.startsWith('Not enough non-option')
    ? `usage: maude-slice ${String(command.command)}`
    : undefined;
}

interface Internals {
  getInternalMethods?: () => { getUsageInstance?: () => { cacheHelpMessage: () => void } };
}

async function main(args: readonly string[]): Promise<void> {
  const commands = [...COMMANDS, completionCommand(COMMANDS)];
  const words = withRunImplied(
    args.filter((arg) => arg !== '--'),
    commands,
  );
  const parser = yargs(words.map(shield));
  // yargs lays out the help of every command that it runs, in case it fails, and we never show it then.
  const usage = (parser as Internals).getInternalMethods?.().getUsageInstance?.();
  if (usage) usage.cacheHelpMessage = () => undefined;
  await parser
    .scriptName('maude-slice')
    .usage(
      '$0 COMMAND ...\n$0 FILE[:LINE]\n\nShows the steps and symbols of a Maude run that produced the data you care about.',
    )
    .parserConfiguration({ 'parse-positional-numbers': false, 'dot-notation': false })
    .middleware((argv) => {
      for (const [name, value] of Object.entries(argv)) argv[name] = unshield(value);
    }, true)
    .command(commands)
    .demandCommand(1, 'name a command')
    .recommendCommands()
    .strict()
    .locale('en')
    .version(manifest.version)
    .alias('help', 'h')
    .wrap(Math.min(100, process.stdout.columns || 100))
    .fail((message, error) => {
      if (!message) throw error;
      throw new SliceError(
        'bad-input',
        message.replace(/^[A-Z]/, (letter) => letter.toLowerCase()),
        {
          hint:
            flagHint(message, words[0]) ??
            usageHint(message, words[0]) ??
            'maude-slice --help lists the commands, and maude-slice COMMAND --help the flags of one',
        },
      );
    })
    .parseAsync();
}

function describe(error: unknown): SliceError {
  if (error instanceof SliceError) return error;
  if (process.env.MAUDE_SLICE_DEBUG) console.error(error);
  return new SliceError(
    'self-check',
    `internal error: ${error instanceof Error ? error.message : String(error)}`,
    {
      hint: 'this is a bug in maude-slice; MAUDE_SLICE_DEBUG=1 shows where, for a report',
    },
  );
}

// A reader that has seen enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && stream === process.stdout)
      console.error(`maude-slice: cannot write the result: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? 0 : 2);
  });
}

// A derivation only grows, so a small young generation would copy it over and over.
setFlagsFromString('--semi-space-growth-factor=16');

function fail(error: unknown): void {
  const failure = describe(error);
  console.error(`maude-slice: ${failure.describe()}`);
  process.exitCode = failure.exitCode;
}

// A batch runs this same program in its threads.
if (isBatchWorker()) serveJobs();
else main(process.argv.slice(2)).catch(fail);
