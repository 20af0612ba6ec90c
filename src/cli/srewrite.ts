import type { CommandModule } from 'yargs';
import { numberOf } from './options.js';
import { sliceQuery, slicingOptions } from './slicing.js';

const strategyCommand = (command: 'srewrite' | 'dsrewrite', describe: string): CommandModule => ({
  command: `${command} <file> <term> <strategy>`,
  aliases: command.slice(0, -'rite'.length),
  describe,
  builder: (yargs) =>
    slicingOptions(yargs)
      .positional('term', { type: 'string', describe: 'The term to start from' })
      .positional('strategy', { type: 'string', describe: 'The strategy expression' })
      .option('solution', {
        type: 'number',
        requiresArg: true,
        describe: 'Which solution to slice',
        defaultDescription: '1',
      })
      .example(`$0 ${command} ledger.maude '< ann | 30 > ; take(ann, 5)' 'all !'`, ''),
  handler: (argv) =>
    sliceQuery(argv, {
      command,
      term: String(argv.term),
      strategy: String(argv.strategy),
      solution: numberOf(argv.solution),
    }),
});

export const strategyCommands: CommandModule[] = [
  strategyCommand('srewrite', 'Slice the branch that gave a solution of a strategy'),
  strategyCommand('dsrewrite', 'As srewrite, with the solutions in depth-first order'),
];
