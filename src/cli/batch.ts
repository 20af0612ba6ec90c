import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Argv, CommandModule } from 'yargs';
import { Batch } from '../batch/batch.js';
import { ResultFolder, type Shard } from '../batch/folder.js';
import { readJobs } from '../batch/inputs.js';
import { filesNamedBy, type Settings } from '../batch/job.js';
import { exitCodeOf, overview, unslicedText } from '../batch/overview.js';
import { lanesThatFit } from '../batch/pool.js';
import { Sources } from '../batch/sources.js';
import { SliceError } from '../errors.js';
import type { DriverChoice } from '../maude/driver/choose.js';
import { withDefaults } from '../maude/process/limits.js';
import { findMaude, libraryFolders } from '../maude/process/locate.js';
import { counted } from '../report/words.js';
import {
  maudeOptions,
  numberOf,
  sessionOptionsOf,
  textOf,
  textsOf,
  type Arguments,
} from './options.js';
import { deliver } from './output.js';
import { ProgressLine } from './progress.js';
import { criterionOptions, driverOption, sliceOptionsOf } from './slicing.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function batchOptions(yargs: Argv): Argv {
  const value = { type: 'string', requiresArg: true } as const;
  const flag = (describe: string) => ({ type: 'boolean', describe, group: 'Results:' }) as const;
  const own = yargs
    .positional('inputs', {
      type: 'string',
      describe: 'Manifests, Maude files, or a Maude file and then a folder of saved traces',
    })
    .option('jobs', {
      type: 'number',
      requiresArg: true,
      describe: 'How many jobs run at once',
      defaultDescription: 'the number of cores',
    })
    .option('shard', { ...value, describe: 'I/N: do every Nth job, starting with the Ith' })
    .option('after-eof', {
      type: 'boolean',
      describe: "Also slice the commands after a file's eof or quit",
      defaultDescription: 'if there is no other job',
    })
    .option('formula', { ...value, describe: 'Observe what makes this LTL formula fail' })
    .option('out', { ...value, describe: 'The folder', default: 'slices', group: 'Results:' })
    .option('fresh', flag('Do every job again, instead of resuming'))
    .option('summary', flag('Leave out the states and steps'))
    .option('detail', flag('Also give equation, axiom and condition steps'))
    .option('calls', flag("In each job's report, show equations as a tree of calls"))
    .option('origins', flag('Keep only where the observed data came from; this makes no claim'))
    .option('shortest', flag('For each model check: a shortest counterexample'))
    .option('verify', flag('Have Maude prove each slice, or else try to refute it'))
    .example('$0 batch tests/*.maude', 'Slice the commands in the files')
    .example("$0 batch mutex.maude saved/ --formula '[] safe'", 'Group saved counterexamples');
  return driverOption(maudeOptions(criterionOptions(own))).describe(
    'timeout',
    'Seconds for each job',
  );
}

function shardOf(text: string | undefined): Shard | undefined {
  if (text === undefined) return undefined;
  const [, index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new SliceError('bad-input', '--shard must be I/N, with I from 1 to N, such as 2/8');
}

function concurrencyOf(argv: Arguments): number {
  const jobs = numberOf(argv.jobs) ?? availableParallelism();
  if (Number.isSafeInteger(jobs) && jobs >= 1) return jobs;
  throw new SliceError('bad-input', '--jobs must be a whole number, 1 or more');
}

function settingsOf(argv: Arguments): Settings {
  const { module, limits, lenient } = sessionOptionsOf(argv);
  return {
    module,
    formula: textOf(argv.formula),
    slice: { ...sliceOptionsOf(argv), origins: argv.origins ? true : undefined },
    report: {
      summary: Boolean(argv.summary),
      detail: Boolean(argv.detail),
      calls: argv.calls ? true : undefined,
    },
    verify: Boolean(argv.verify),
    limits: withDefaults(limits),
    lenient: lenient || undefined,
    driver: textOf(argv.driver) as DriverChoice | undefined,
    shortest: argv.shortest ? true : undefined,
  };
}

/** Lets `work` tidy up after a signal, and then ends the program by that signal, as shells expect. */
async function interruptible(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const interrupt = new AbortController();
  const stop = (name: NodeJS.Signals): void => interrupt.abort(name);
  for (const name of SIGNALS) process.on(name, stop);
  try {
    await work(interrupt.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, stop);
  }
  if (interrupt.signal.aborted) process.kill(process.pid, interrupt.signal.reason as string);
}

async function runBatch(argv: Arguments, progress: ProgressLine): Promise<void> {
  const [settings, wanted] = [settingsOf(argv), concurrencyOf(argv)];
  const shard = shardOf(textOf(argv.shard));
  const out = textOf(argv.out);
  if (!out) throw new SliceError('bad-input', '--out must name a folder');
  const maude = findMaude(textOf(argv.maude));
  const sources = new Sources(libraryFolders(maude));
  const warned = new Set<string>();
  const warn = (message: string): void => {
    progress.clear();
    if (!warned.has(message)) console.error(`warning: ${message}`);
    warned.add(message);
  };

  progress.show('reading the inputs');
  const all = await readJobs(textsOf(argv.inputs), {
    settings,
    sources,
    out,
    afterEof: Boolean(argv.afterEof),
    warn,
  });
  if (all.length === 0) {
    throw new SliceError('nothing-to-slice', 'the inputs hold no job', {
      hint: 'the jobs of a Maude file are its commands, such as reduce, rewrite and search',
    });
  }
  const jobs = shard ? all.filter((_, i) => i % shard.count === shard.index - 1) : all;
  const size = lanesThatFit(wanted);
  if (size < Math.min(wanted, jobs.length))
    warn(`the system's memory limit (ulimit) leaves room for ${counted(size, 'job')} at once`);
  const folder = new ResultFolder(out, shard);

  await interruptible(async (signal) => {
    let [done, failed, resumed] = [0, 0, 0];
    const status = (): string =>
      `${done} of ${jobs.length} jobs done${failed > 0 ? `, ${failed} failed` : ''}`;
    progress.show(status());
    const entries = await new Batch(jobs, {
      program: new URL(import.meta.url),
      maude,
      size,
      folder,
      sources,
      inputs: [...textsOf(argv.inputs), ...all.flatMap(filesNamedBy)],
      fresh: Boolean(argv.fresh),
      signal,
      warn,
      onEntry({ line }, earlier) {
        done++;
        if (earlier) resumed++;
        if (line.status === 'failed') failed++;
        progress.show(status());
      },
    }).run();
    progress.stop();
    if (signal.aborted) {
      console.error(`maude-slice: interrupted with ${status()}; the same command resumes`);
      return;
    }
    if (resumed > 0) console.error(`note: ${resumed} of the jobs were done by an earlier run`);
    process.stderr.write(unslicedText(entries));
    process.exitCode = exitCodeOf(entries);
    await deliver(overview(entries, join(out, folder.index)), undefined);
  });
}

export const batchCommand: CommandModule = {
  command: 'batch <inputs..>',
  describe: 'Slice many runs in parallel, and group them by cause',
  builder: batchOptions,
  async handler(argv) {
    const progress = new ProgressLine();
    await runBatch(argv, progress).finally(() => progress.stop());
  },
};
