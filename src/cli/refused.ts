import type { CommandModule } from 'yargs';
import { SliceError } from '../errors.js';

interface Refusal {
  readonly commands: readonly string[];
  readonly cause: string;
  readonly hint: string;
}

const REFUSALS: readonly Refusal[] = [
  {
    commands: ['vu-narrow', 'fvu-narrow', 'narrow', 'nar', 'xg-narrow'],
    cause: 'is a narrowing command',
    hint: 'apply the substitution that narrowing found to the term, and use maude-slice search',
  },
  {
    commands: ['smt-search'],
    cause: 'rewrites symbolically, modulo SMT',
    hint: 'put values in place of the variables, and use maude-slice search',
  },
  {
    commands: ['loop'],
    cause: "starts Maude's input loop, as Full Maude does",
    hint: 'write the module in Core Maude, and use maude-slice reduce, rewrite or search',
  },
];

/** Maude's other ways to run a term. A user who guesses one is told why it is missing. */
export const refusedCommands: CommandModule[] = REFUSALS.flatMap(({ commands, cause, hint }) =>
  commands.map((command) => ({
    command,
    describe: false,
    builder: (yargs) => yargs.strict(false),
    handler: () => {
      throw new SliceError('unsupported', `${command} ${cause}, which cannot be sliced`, { hint });
    },
  })),
);
