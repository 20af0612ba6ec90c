import type { CommandModule } from 'yargs';
import { sliceQuery, slicingOptions } from './slicing.js';

export const reduceCommand: CommandModule = {
  command: 'reduce <file> <term>',
  aliases: 'red',
  describe: 'Slice the reduction of a term by equations',
  builder: (yargs) =>
    slicingOptions(yargs)
      .positional('term', { type: 'string', describe: 'The term to reduce' })
      .example(
        "$0 reduce sort.maude 'sort(3 1 2)' --at 1",
        'Where did the first element come from?',
      ),
  handler: (argv) => sliceQuery(argv, { command: 'reduce', term: String(argv.term) }),
};
