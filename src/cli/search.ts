import type { CommandModule } from 'yargs';
import type { Arrow } from '../trace/query.js';
import { numberOf, textOf } from './options.js';
import { sliceQuery, slicingOptions } from './slicing.js';

export const searchCommand: CommandModule = {
  command: 'search <file> <term> <pattern>',
  describe: 'Slice the path to a solution of a search',
  builder: (yargs) =>
    slicingOptions(yargs)
      .positional('term', { type: 'string', describe: 'The term to start from' })
      .positional('pattern', { type: 'string', describe: 'The states to look for' })
      .option('such-that', {
        type: 'string',
        requiresArg: true,
        describe: "A condition on the pattern's variables",
      })
      .option('arrow', {
        type: 'string',
        choices: ['*', '+', '1', '!'],
        coerce: (arrow: unknown) => textOf(arrow)?.replace(/^=>/, ''),
        requiresArg: true,
        describe: 'Any number of steps, at least one, exactly one, or to a final state',
        defaultDescription: '*',
      })
      .option('depth', { type: 'number', requiresArg: true, describe: 'The most steps to search' })
      .option('solution', {
        type: 'number',
        requiresArg: true,
        describe: 'Which solution to slice',
        defaultDescription: '1',
      }),
  handler: (argv) =>
    sliceQuery(argv, {
      command: 'search',
      term: String(argv.term),
      pattern: String(argv.pattern),
      suchThat: textOf(argv.suchThat),
      arrow: textOf(argv.arrow) as Arrow | undefined,
      depth: numberOf(argv.depth),
      solution: numberOf(argv.solution),
    }),
};
