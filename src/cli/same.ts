import type { CommandModule } from 'yargs';
import { derive } from '../api/derive.js';
import { SliceError } from '../errors.js';
import { ruleRunOf } from '../proof/terms/read-run.js';
import type { RuleRun } from '../proof/terms/run.js';
import { DEFAULT_BOUND, sameComputation } from '../proof/terms/same.js';
import { pathOf } from '../report/findings.js';
import { sessionOptions, withSpecification } from './options.js';
import { wholeNumberOf } from './prove.js';

export const sameCommand: CommandModule = {
  command: 'same <file> <first> <second>',
  describe: 'Tell whether two saved runs differ only in the order of independent steps',
  builder: (yargs) =>
    sessionOptions(yargs)
      .positional('first', {
        type: 'string',
        describe: 'A run that Maude printed, as for trace; - is standard input',
      })
      .positional('second', { type: 'string', describe: 'Another' })
      .option('bound', {
        type: 'number',
        requiresArg: true,
        default: DEFAULT_BOUND,
        describe: 'The most orderings of the steps to try',
      }),
  handler: async (argv) => {
    const bound = wholeNumberOf(argv, 'bound');
    const files = [argv.first, argv.second].map(String);
    if (files.every((file) => file === '-'))
      throw new SliceError('bad-input', 'only one of the runs can come from standard input');
    await withSpecification(argv, async (spec) => {
      const runs: RuleRun[] = [];
      for (const saved of files) {
        const derivation = await derive(spec, { command: 'trace', saved });
        for (const note of pathOf(derivation)?.notes ?? []) console.error(`note: ${note}`);
        runs.push(ruleRunOf(derivation));
      }
      const answer = await sameComputation(spec, runs[0], runs[1], bound);
      if (answer.kind === 'bound-reached') {
        throw new SliceError(
          'limit',
          `undecided: no exchange was found within the bound of ${bound.toLocaleString('en-US')} orderings (--bound)`,
          { hint: 'the runs have the same ends and use the same rules; raise --bound' },
        );
      }
      if (answer.kind === 'not-found') {
        throw new SliceError('limit', 'undecided: no exchange was found within the bound', {
          hint:
            'the runs have the same ends and use the same rules, but equations or rewrite ' +
            'conditions may hide an exchange; a higher --bound will not help',
        });
      }
      process.stdout.write(
        answer.kind === 'different' ? `different: ${answer.reason}\n` : 'same\n',
      );
      if (answer.kind === 'different') process.exitCode = 1;
    });
  },
};
