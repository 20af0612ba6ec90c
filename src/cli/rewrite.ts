import type { CommandModule } from 'yargs';
import { numberOf } from './options.js';
import { sliceQuery, slicingOptions } from './slicing.js';

export const rewriteCommand: CommandModule = {
  command: 'rewrite <file> <term>',
  aliases: 'rew',
  describe: 'Slice a run of rules from a term',
  builder: (yargs) =>
    slicingOptions(yargs)
      .positional('term', { type: 'string', describe: 'The term to start from' })
      .option('steps', {
        type: 'number',
        requiresArg: true,
        describe: 'Stop after this many rules',
      })
      .example("$0 rewrite ledger.maude '< ann | 30 > ; take(ann, 5)' --observe '< ann | ? >'", ''),
  handler: (argv) =>
    sliceQuery(argv, { command: 'rewrite', term: String(argv.term), steps: numberOf(argv.steps) }),
};
