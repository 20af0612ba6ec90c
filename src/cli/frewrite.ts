import type { CommandModule } from 'yargs';
import { numberOf } from './options.js';
import { sliceQuery, slicingOptions } from './slicing.js';

const fairCommand = (
  command: 'frewrite' | 'erewrite',
  describe: string,
  term: string,
): CommandModule => ({
  command: `${command} <file> <term>`,
  aliases: command.slice(0, 4),
  describe,
  builder: (yargs) =>
    slicingOptions(yargs)
      .positional('term', { type: 'string', describe: 'The term to start from' })
      .option('steps', {
        type: 'number',
        requiresArg: true,
        describe: 'Stop after this many rules, or rounds of messages',
      })
      .option('gas', {
        type: 'number',
        requiresArg: true,
        describe: 'How many steps a position takes in its turn',
        defaultDescription: '1',
      })
      .example(`$0 ${command} counters.maude '${term}' --steps 10`, ''),
  handler: (argv) =>
    sliceQuery(argv, {
      command,
      term: String(argv.term),
      steps: numberOf(argv.steps),
      gas: numberOf(argv.gas),
    }),
});

export const fairCommands: CommandModule[] = [
  fairCommand('frewrite', 'Slice a run that is fair to positions and to objects', 'start'),
  fairCommand('erewrite', 'Slice a run of objects, up to a message to an external one', '<> start'),
];
