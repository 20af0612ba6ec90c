import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../src/index.js';
import { webmail, webTlr, type Experiment } from '../experiments.js';
import { inProject, timed } from '../harness.js';
import { measureMaude, measureSlicer, type Cost } from './measure.js';

export interface Target {
  /** The most that our time may be, as a multiple of the baseline's. */
  readonly timeRatio?: number;
  readonly memoryRatio?: number;
  /** The least that the baseline's time may be, as a multiple of ours. */
  readonly speedUp?: number;
  readonly seconds?: number;
  readonly megabytes?: number;
}

export interface Workload {
  /** What `--rows` calls it. */
  readonly name: string;
  readonly title: string;
  readonly measure: () => Promise<Cost>;
  readonly baseline?: { readonly title: string; readonly measure: () => Promise<Cost> };
  readonly target: Target;
}

const SPEED = inProject('benchmarks/speed/speed.maude');

/** A command, its term, and the flags of its criterion. */
type Run = readonly ['reduce' | 'rewrite', string, ...string[]];

const fib = (n: number): Run => ['reduce', `fib(${n})`];
const ISORT: Run = ['reduce', 'isort(scatter(200))', '--at', '1'];
const ring = (passes: number): Run => [
  'rewrite',
  `ring(50) ; token(0, ${passes})`,
  '--observe',
  'node(7, ?)',
];

const sliced = ([command, ...rest]: Run): Pick<Workload, 'title' | 'measure'> => ({
  title: `\`${rest[0]}\``,
  measure: () => measureSlicer([command, SPEED, ...rest]),
});

const besideTracer = (name: string, what: Run): Workload => ({
  name,
  ...sliced(what),
  baseline: {
    title: "Maude's trace",
    measure: () =>
      measureMaude(SPEED, `set print mixfix off .\nset trace on .\n${what[0]} ${what[1]} .`),
  },
  target: { timeRatio: 3, megabytes: 500 },
});

const tenfold = (name: string, large: Run, usual: Run): Workload => ({
  name,
  ...sliced(large),
  baseline: sliced(usual),
  target: { timeRatio: 12, memoryRatio: 12 },
});

function webTlrSearch(file: string): Workload {
  const { module } = webTlr(file);
  const [start, pattern] = ['state0', 'W:WebState'];
  const goal = `${pattern} |= currentPage(idA, ADMINISTRATION)`;
  return {
    name: 'web-tlr',
    title: 'Web-TLR, search for Administration',
    measure: () =>
      measureSlicer(['search', file, start, pattern, '--such-that', goal, '--module', module]),
    baseline: {
      title: "Maude's bare `search`",
      measure: () =>
        measureMaude(file, `search [1] in ${module} : ${start} =>* ${pattern} such that ${goal} .`),
    },
    target: { timeRatio: 8 },
  };
}

function batch(folder: string): Workload {
  const manifest = join(folder, 'jobs.json');
  const jobs = Array.from({ length: 200 }, (_, i) => ({
    term:
      `< ann | ${30 + i} > ; < bob | ${i} > ; take(ann, ${i % 30}) ; put(bob, ${i % 7})` +
      (i % 3 === 0 ? ` ; move(bob, ann, ${i % 5})` : ''),
    observe: `< ${i % 2 === 0 ? 'bob' : 'ann'} | ? >`,
  }));
  const defaults = { file: inProject('benchmarks/speed/accounts.maude'), command: 'rewrite' };
  writeFileSync(manifest, JSON.stringify({ version: 1, defaults, jobs }));
  const withJobs = (count: string) => async (): Promise<Cost> => {
    const flags = ['--fresh', '--out', join(folder, count), '--jobs', count];
    // Its Maudes are the children of worker threads, which the memory poll does not look at.
    return { seconds: (await measureSlicer(['batch', manifest, ...flags])).seconds };
  };
  return {
    name: 'batch',
    title: `\`batch --jobs 2\`, ${jobs.length} small jobs`,
    measure: withJobs('2'),
    baseline: { title: '`--jobs 1`', measure: withJobs('1') },
    target: { speedUp: 1.6 },
  };
}

/** Through the library, on Table 1's largest trace. The time includes measuring the slice's size. */
function secondCriterion(name: string, title: string, parsed: boolean): Workload {
  const { file, experiments } = webmail();
  const { term, formula, criteria } = experiments.at(-1) as Experiment;
  const { observe } = criteria[1];
  async function measure(): Promise<Cost> {
    const trace = await run(file, { command: 'check', term, formula });
    try {
      const first = await trace.slice({ observe: criteria[0].observe, state: 'all' });
      void first.size;
      // Patterns are parsed once for a trace, whichever state they refer to.
      if (parsed) await trace.slice({ observe, state: 'all' });
      const [, seconds] = await timed(async () => (await trace.slice({ observe })).size);
      return { seconds };
    } finally {
      await trace.close();
    }
  }
  return { name, title, measure, target: { seconds: 0.02 } };
}

/** `folder` is for scratch files, and `webTlrFile` a copy of the authors' model. */
export const workloads = (folder: string, webTlrFile?: string): Workload[] => [
  besideTracer('fib', fib(24)),
  besideTracer('isort', ISORT),
  besideTracer('ring', ring(10_000)),
  ...(webTlrFile ? [webTlrSearch(webTlrFile)] : []),
  tenfold('fib-x10', fib(29), fib(24)),
  tenfold('ring-x10', ring(100_000), ring(10_000)),
  batch(folder),
  // These come last: they make this process grow, and a child's peak starts from its parent's size.
  secondCriterion('second', 'Second criterion, with Maude parsing its patterns', false),
  secondCriterion('second-parsed', 'Second criterion, patterns already parsed', true),
];
