import { existsSync } from 'node:fs';
import type { CommandModule } from 'yargs';
import { SliceError } from '../errors.js';
import { moduleNamedBy, queryOf, readCommand } from '../source/commands.js';
import { decodeSource, readBytes } from '../source/decode.js';
import { runAt } from '../source/file-commands.js';
import { SourceFile } from '../source/source-file.js';
import type { Query } from '../trace/query.js';
import { SHORTEST } from './check.js';
import { numberOf, textOf } from './options.js';
import { sliceQuery, slicingOptions } from './slicing.js';

export const runCommand: CommandModule = {
  command: 'run <file> [command]',
  describe: "Slice a command as Maude takes it, or one of the file's own",
  builder: (yargs) =>
    slicingOptions(yargs)
      .positional('file', { type: 'string', describe: 'A Maude file, or FILE:LINE' })
      .positional('command', {
        type: 'string',
        describe: 'The command',
        defaultDescription: 'the one on that line, or the only one',
      })
      .option('solution', {
        type: 'number',
        requiresArg: true,
        describe: 'Which solution of a search or a strategy to slice',
        defaultDescription: '1',
      })
      .option('shortest', SHORTEST)
      .example('$0 bank.maude:42', 'The command on line 42')
      .example("$0 run bank.maude 'search [1] init =>* S:State such that bad(S:State) .'", ''),
  handler: async (argv) => {
    const { path, line } = placeOf(String(argv.file));
    // Read once, since it may be a pipe or be saved again meanwhile.
    const bytes = await readBytes(path);
    const typed = textOf(argv.command);
    if (typed !== undefined && /^\d+$/.test(typed)) {
      throw new SliceError('bad-input', `${typed} is not a command`, {
        hint: `for the command on that line, write ${path}:${typed}`,
      });
    }
    const command = typed === undefined ? undefined : readCommand(typed);
    const run = command
      ? { query: queryOf(command), module: moduleNamedBy(command), line }
      : runAt(new SourceFile(path, decodeSource(bytes)), line);
    await sliceQuery({ ...argv, file: path }, withSolution(run.query, numberOf(argv.solution)), {
      module: textOf(argv.module) ?? run.module,
      line: run.line,
      read: async (name) => (name === path ? bytes : readBytes(name)),
    });
  },
};

/** The arguments with `run` in front, if they name a file and no command. */
export function withRunImplied(
  args: readonly string[],
  commands: readonly CommandModule[],
): string[] {
  const names = new Set(commands.map(({ command }) => String(command).split(' ')[0]));
  const words = args[0]?.startsWith('-') ? args : args.slice(0, 1);
  const isFile = (word: string): boolean => /^[^-].*[./:]|^[./]/.test(word) || existsSync(word);
  const implied = !words.some((word) => names.has(word)) && words.some(isFile);
  return implied ? ['run', ...args] : [...args];
}

/** Reads `FILE`, `FILE:LINE`, or `FILE:LINE:COLUMN` as an editor copies it. A name may hold a colon. */
function placeOf(text: string): { path: string; line?: number } {
  const place = existsSync(text) ? null : /^(.+?):(\d+)(?::\d+)?:?$/.exec(text);
  if (place && Number(place[2]) < 1) throw new SliceError('bad-input', 'the first line is line 1');
  return place ? { path: place[1], line: Number(place[2]) } : { path: text };
}

function withSolution(query: Query, solution: number | undefined): Query {
  if (solution === undefined) return query;
  if (query.command === 'search' || 'strategy' in query) return { ...query, solution };
  throw new SliceError(
    'bad-input',
    `--solution is for a search or a strategy, not ${query.command}`,
  );
}
