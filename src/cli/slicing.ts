import type { Argv } from 'yargs';
import {
  backwardSliceOf,
  forwardSliceOf,
  parseState,
  requireChoice,
  type SliceOptions,
} from '../api/criteria.js';
import { derive, needsModelChecker } from '../api/derive.js';
import { provenanceOf } from '../api/trace.js';
import { explainNoSolution, explainRun } from '../api/why.js';
import { SliceError } from '../errors.js';
import { DRIVER_CHOICES, type DriverChoice } from '../maude/driver/choose.js';
import { DEFAULT_LIMITS } from '../maude/process/limits.js';
import type { SessionOptions } from '../maude/session/session.js';
import { asChecked } from '../maude/session/specification.js';
import { checkedProofTerm } from '../proof/terms/checked-proof.js';
import { verifySlice } from '../proof/verify.js';
import { dotReport } from '../report/dot.js';
import type { Findings } from '../report/findings.js';
import { htmlReport } from '../report/html.js';
import { forwardReport, jsonReport } from '../report/json.js';
import { mermaidReport } from '../report/mermaid.js';
import { programText } from '../report/program-text.js';
import { textReport, verificationText } from '../report/text.js';
import type { Guards } from '../slice/backward/backward.js';
import { Slice } from '../slice/slice.js';
import type { Query } from '../trace/query.js';
import { notesOn } from './notes.js';
import { sessionOptions, textOf, textsOf, withSpecification, type Arguments } from './options.js';
import { checkOutputs, deliver, wantsColour } from './output.js';
import { ProgressLine } from './progress.js';

/** The flags that say what to observe. */
export function criterionOptions(yargs: Argv): Argv {
  const text = { type: 'string', requiresArg: true, group: 'What to observe:' } as const;
  return yargs
    .option('observe', {
      ...text,
      describe: 'A pattern, in which ? is observed and _ ignored; may be repeated',
    })
    .option('at', { ...text, describe: "A position: 1.2, 1.2.* or '*'; may be repeated" })
    .option('state', {
      ...text,
      describe: 'The state to observe: a number, 4-8, failure or all; may be repeated',
      defaultDescription: 'the last',
    })
    .option('guards', {
      ...text,
      choices: ['symbolic', 'concrete'],
      describe: 'Whether a guard joins the condition, or its data stay visible',
      defaultDescription: 'symbolic',
    });
}

export function sliceOptionsOf(argv: Arguments): SliceOptions {
  const states = textsOf(argv.state).flatMap((list) => list.split(',').map(parseState));
  return {
    observe: textsOf(argv.observe),
    at: textsOf(argv.at),
    state: states.length > 1 ? states : states[0],
    guards: textOf(argv.guards) as Guards | undefined,
    origins: Boolean(argv.origins),
  };
}

/** The flags that all slicing commands share. */
export function slicingOptions(yargs: Argv, { withFormula = true } = {}): Argv {
  const group = 'Output:';
  const flag = (describe: string) => ({ type: 'boolean', describe, group }) as const;
  const criteria = criterionOptions(yargs);
  if (withFormula) {
    criteria.option('formula', {
      type: 'string',
      requiresArg: true,
      describe: 'For a run of rules: observe what makes this LTL formula fail',
      group: 'What to observe:',
    });
  }
  const report = criteria
    .option('forward', {
      ...flag('Show what the data went on to affect; --state is then 0 by default'),
      group: 'What to observe:',
    })
    .option('format', {
      choices: ['text', 'json', 'html', 'dot', 'mermaid'],
      requiresArg: true,
      default: 'text',
      group,
    })
    .option('output', {
      type: 'string',
      requiresArg: true,
      describe: 'Write the result to this file',
      group,
    })
    .option('program-slice', {
      type: 'string',
      requiresArg: true,
      describe: 'Write the modules to this file, with only the statements that the slice needs',
      group,
    })
    .option('origins', flag('Keep only where the observed data came from; this makes no claim'))
    .option('summary', flag('Leave out the states and steps'))
    .option('detail', flag('Also show equation, axiom and condition steps'))
    .option('calls', flag('Show equations as a tree of calls and their results'))
    .option('full', flag('Print every state, and long slices whole'))
    .option('proof-term', flag('Also print the run as a proof term, checked by Maude'))
    .option('verify', flag('Have Maude prove the slice, or else try to refute it'));
  return driverOption(sessionOptions(report));
}

export function driverOption(yargs: Argv): Argv {
  return yargs.option('driver', {
    choices: DRIVER_CHOICES,
    requiresArg: true,
    describe: 'Drive Maude through its meta-level, or by its ordinary commands',
    defaultDescription: "meta, wherever that gives Maude's own answer",
  });
}

/** Does the run, slices it and prints the slice. `written` is how to load for a command in Maude's words. */
export async function sliceQuery(
  argv: Arguments,
  run: Query,
  written?: SessionOptions,
): Promise<void> {
  const formula = run.formula ?? textOf(argv.formula);
  const asked = formula === undefined ? run : { ...run, formula };
  const options = sliceOptionsOf(argv);
  if (argv.forward) checkForward(argv, options);
  const programFile = textOf(argv.programSlice);
  const driver = (textOf(argv.driver) ?? 'auto') as DriverChoice;
  const progress = new ProgressLine();
  const work: Parameters<typeof withSpecification<string>>[1] = async (spec) => {
    checkOutputs(spec.session, asked, textOf(argv.output), programFile);
    const query = withShortest(written ? await asChecked(spec, asked) : asked, argv);
    progress.show('Maude is running');
    const derivation = await derive(spec, query, {
      driver,
      progress: (steps) => progress.show(`traced ${steps.toLocaleString('en-US')} steps`),
    }).catch(async (error: unknown) => {
      throw await explainNoSolution(spec, query, error);
    });
    progress.clear();
    for (const note of notesOn(derivation, query)) console.error(`note: ${note}`);
    progress.show('slicing', true);
    const slice = await (argv.forward ? forwardSliceOf : backwardSliceOf)(
      spec,
      derivation,
      options,
    );
    progress.show('verifying');
    const backward = slice instanceof Slice;
    const verification = backward && argv.verify ? await verifySlice(spec, slice) : undefined;
    if (backward && programFile !== undefined)
      await deliver(programText(spec.session, slice), programFile);
    if (verification && ['dot', 'mermaid'].includes(textOf(argv.format) ?? ''))
      console.error(verificationText(verification));
    const proofTerm = argv.proofTerm ? await checkedProofTerm(spec, derivation) : undefined;
    const whyNot = await explainRun(spec, derivation, query);
    const findings = { source: provenanceOf(spec, query), slice, verification, proofTerm, whyNot };
    return render(findings, argv).catch(explainLength);
  };
  const loading = { ...written, driver };
  const text = await withSpecification(argv, work, needsModelChecker(asked), loading).finally(() =>
    progress.stop(),
  );
  const output = textOf(argv.output);
  const implied = /\.(json|html|dot)$/.exec(output ?? '')?.[1];
  if (implied && textOf(argv.format) === 'text')
    console.error(`note: ${output} gets text; did you mean --format ${implied}?`);
  await deliver(text, output);
}

function withShortest(query: Query, { shortest }: Arguments): Query {
  if (!shortest) return query;
  if (query.command === 'check') return { ...query, shortest: true };
  throw new SliceError('bad-input', `--shortest is for a model check, not for ${query.command}`);
}

function checkForward(argv: Arguments, options: SliceOptions): void {
  const flag = ['guards', 'origins', 'verify', 'program-slice'].find((name) => argv[name]);
  if (flag) throw new SliceError('bad-input', `--${flag} is for backward slices, not --forward`);
  requireChoice(options);
}

function explainLength(error: unknown): never {
  if (!(error instanceof RangeError) || !error.message.includes('string length')) throw error;
  throw new SliceError('limit', 'the report is longer than the longest text that Node can hold', {
    hint: '--summary leaves out the states and steps',
  });
}

async function render(findings: Findings, argv: Arguments): Promise<string> {
  const values = textOf(argv.guards) !== 'symbolic';
  if (textOf(argv.format) === 'html') {
    const budget =
      argv.budget === DEFAULT_LIMITS.budget ? [] : ['--budget', String(argv.budget as number)];
    return htmlReport(findings, values, [...(argv.lenient ? ['--lenient'] : []), ...budget]);
  }
  const [summary, detail, full] = [argv.summary, argv.detail, argv.full].map(Boolean);
  if (textOf(argv.format) === 'dot') return dotReport(findings, { full });
  if (textOf(argv.format) === 'mermaid') return mermaidReport(findings, { full });
  if (textOf(argv.format) === 'json') {
    const { slice } = findings;
    const report =
      slice instanceof Slice
        ? jsonReport({ ...findings, slice }, { summary, detail })
        : forwardReport({ ...findings, slice }, { summary, detail });
    return `${JSON.stringify(report, null, 2)}\n`;
  }
  const output = textOf(argv.output);
  const width = (output === undefined && process.stdout.columns) || 100;
  return textReport(findings, {
    values,
    calls: Boolean(argv.calls),
    summary,
    detail,
    full,
    width: Math.max(40, width),
    colour: wantsColour(output),
  });
}
