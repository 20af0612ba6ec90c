import type { CommandModule } from 'yargs';
import { SliceError } from '../errors.js';
import { parseImplication } from '../proof/parse-implication.js';
import { DEFAULT_DEPTH, proveImplication } from '../proof/prove.js';
import { numberOf, sessionOptions, withSpecification, type Arguments } from './options.js';

export function wholeNumberOf(argv: Arguments, flag: string): number {
  const value = numberOf(argv[flag]) as number;
  if (!Number.isSafeInteger(value) || value < 0)
    throw new SliceError('bad-input', `--${flag} must be a whole number, 0 or more`);
  return value;
}

export const proveCommand: CommandModule = {
  command: 'prove <file> <sequent>',
  describe: 'Prove that one term rewrites to another, for all values of the variables',
  builder: (yargs) =>
    sessionOptions(yargs)
      .positional('sequent', { type: 'string', describe: "'T => U' or 'T => U if COND'" })
      .option('depth', {
        type: 'number',
        requiresArg: true,
        default: DEFAULT_DEPTH,
        describe: 'The most rule steps to search',
      })
      .example("$0 prove petri.maude 'log & log & M:Marking => plank & M:Marking'", ''),
  handler: async (argv) => {
    const depth = wholeNumberOf(argv, 'depth');
    await withSpecification(argv, async (spec) => {
      const { proved, reason } = await proveImplication(
        spec,
        await parseImplication(spec, String(argv.sequent)),
        depth,
      );
      process.stdout.write(proved ? 'proved\n' : `not proved: ${reason}\n`);
      if (!proved) process.exitCode = 1;
    });
  },
};
