import type { CommandModule } from 'yargs';
import { sliceQuery, slicingOptions } from './slicing.js';

export const traceCommand: CommandModule = {
  command: 'trace <file> <saved>',
  describe: 'Slice a trace that Maude printed earlier',
  builder: (yargs) =>
    slicingOptions(yargs).positional('saved', {
      type: 'string',
      describe: 'A counterexample, a path, a Trace term or an XML log; - is standard input',
    }),
  handler: (argv) =>
    sliceQuery(argv, {
      command: 'trace',
      saved: String(argv.saved),
    }),
};
