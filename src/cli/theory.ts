import type { CommandModule } from 'yargs';
import { proofTheory } from '../proof/theories/proof-theory.js';
import { reachTheory } from '../proof/theories/reach-theory.js';
import { sessionOptions, withSpecification } from './options.js';

export const theoryCommand: CommandModule = {
  command: 'theory <which> <file>',
  describe: "Print a module's Reach(R) or Proof(R), as a functional module",
  builder: (yargs) =>
    sessionOptions(yargs)
      .positional('which', {
        choices: ['reach', 'proof'],
        describe: 'The theory of reachability, or of proof terms',
      })
      .example('$0 theory proof petri.maude > proof.maude', 'Then load proof.maude in Maude'),
  handler: (argv) =>
    withSpecification(argv, async (spec) => {
      process.stdout.write(await (argv.which === 'reach' ? reachTheory : proofTheory)(spec));
    }),
};
