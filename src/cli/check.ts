import type { CommandModule } from 'yargs';
import { sliceQuery, slicingOptions } from './slicing.js';

export const SHORTEST = {
  type: 'boolean',
  describe: 'Find a shortest counterexample, or else shorten its lasso',
} as const;

export const checkCommand: CommandModule = {
  command: 'check <file> <term> <formula>',
  describe: 'Model check an LTL formula, and slice the counterexample',
  builder: (yargs) =>
    slicingOptions(yargs, { withFormula: false })
      .positional('term', { type: 'string', describe: 'The initial state' })
      .positional('formula', { type: 'string', describe: 'The property that should hold' })
      .option('shortest', SHORTEST)
      .example("$0 check mutex.maude initial '[] ~ (crit(a) /\\ crit(b))'", ''),
  handler: (argv) =>
    sliceQuery(argv, { command: 'check', term: String(argv.term), formula: String(argv.formula) }),
};
