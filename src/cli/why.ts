import type { CommandModule } from 'yargs';
import { explainTerm } from '../api/why.js';
import { paletteOf } from '../report/paint.js';
import { whyText } from '../report/why-not.js';
import { sessionOptions, textOf, withSpecification } from './options.js';
import { deliver, wantsColour } from './output.js';

export const whyCommand: CommandModule = {
  command: 'why <file> <term>',
  describe: 'Say why no rule or equation applies to a term, the nearest first',
  builder: (yargs) =>
    sessionOptions(yargs)
      .positional('term', { type: 'string', describe: 'A state, or a call that is stuck' })
      .option('rule', {
        type: 'string',
        requiresArg: true,
        describe: 'The label of the one rule to ask about',
      })
      .option('format', { choices: ['text', 'json'], requiresArg: true, default: 'text' })
      .example("$0 why ledger.maude '< ann | 3 > ; take(ann, 5)'", 'Why does nothing happen?'),
  handler: async (argv) => {
    const report = await withSpecification(argv, (spec) =>
      explainTerm(spec, String(argv.term), textOf(argv.rule)),
    );
    const layout = {
      palette: paletteOf(wantsColour(undefined)),
      width: Math.max(60, process.stdout.columns || 100),
    };
    const json = textOf(argv.format) === 'json';
    await deliver(
      json ? `${JSON.stringify(report, null, 2)}\n` : whyText(report, layout),
      undefined,
    );
  },
};
