import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../src/index.js';
import { openSession } from '../../src/maude/session/session.js';
import { webmail, webTlr, type Experiment } from '../experiments.js';
import { inProject, timed } from '../harness.js';
import { measureMaude, measureSlicer, type Cost } from './measure.js';

/** The tables of docs/speed.md. */
export type Table = 'open' | 'growth' | 'heavy' | 'many';

export interface Workload {
  /** What `--rows` calls it. */
  readonly name: string;
  readonly table: Table;
  readonly title: string;
  readonly measure: () => Promise<Cost>;
  readonly baseline?: { readonly title: string; readonly measure: () => Promise<Cost> };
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
  table: 'open',
  ...sliced(what),
  baseline: {
    title: "Maude's trace",
    measure: () =>
      measureMaude(SPEED, `set print mixfix off .\nset trace on .\n${what[0]} ${what[1]} .`),
  },
});

const tenfold = (name: string, large: Run, usual: Run): Workload => ({
  name,
  table: 'growth',
  // So that every call is open in the large run too.
  ...sliced([...large, '--budget', '400000']),
  baseline: sliced(usual),
});

function largeModule(folder: string): Workload {
  const file = join(folder, 'table.maude');
  const equations = Array.from({ length: 10_000 }, (_, i) => `  eq next(${i}) = ${i + 1} .\n`);
  const header = 'fmod TABLE is\n  protecting NAT .\n  op next : Nat -> Nat .\n';
  writeFileSync(file, `${header}${equations.join('')}endfm\n`);
  return {
    name: 'module',
    table: 'open',
    title: 'One step in a module of 10,000 equations',
    measure: () => measureSlicer(['reduce', file, 'next(5)']),
    baseline: { title: 'Maude alone', measure: () => measureMaude(file, 'reduce next(5) .') },
  };
}

function sensor(): Workload {
  const [file, term] = [inProject('benchmarks/speed/heavy.maude'), 'sensor(200, 4000, 1)'];
  return {
    name: 'heavy',
    table: 'heavy',
    title: `\`${term}\`, 3.2 million rewrites`,
    measure: () => measureSlicer(['rewrite', file, term]),
    baseline: { title: 'Maude alone', measure: () => measureMaude(file, `rewrite ${term} .`) },
  };
}

/** Commands in the files of siliunobi/DNS-Maude, of which `root` is a copy. */
function dnsModels(folder: string, root: string): Workload[] {
  const { commands } = JSON.parse(readFileSync(inProject('benchmarks/speed/dns.json'), 'utf8')) as {
    commands: { file: string; line: number; rewrites: number }[];
  };
  return commands.map(({ file: name, line, rewrites }, i) => {
    const [file, modules] = [join(root, name), join(folder, `dns-${i}.maude`)];
    // Maude gets the modules and this one command, since the file runs others too.
    let command: string | undefined;
    async function alone(): Promise<Cost> {
      if (command === undefined) {
        const session = await openSession(file);
        await session.close();
        const found = session.commands.findLast(({ location }) => location.line === line);
        if (!found) throw new Error(`${name} has no command on line ${line}`);
        writeFileSync(modules, session.sourceText());
        command = `${found.keyword} ${found.text} .`;
      }
      return measureMaude(modules, command);
    }
    return {
      name: `dns-${i + 1}`,
      table: 'heavy',
      title: `DNS ${i + 1}, ${(rewrites / 1e6).toFixed(rewrites < 1e6 ? 2 : 1)} million rewrites`,
      measure: () => measureSlicer([`${file}:${line}`]),
      baseline: { title: 'Maude alone', measure: alone },
    };
  });
}

function webTlrSearch(file: string): Workload {
  const { module } = webTlr(file);
  const [start, pattern] = ['state0', 'W:WebState'];
  const goal = `${pattern} |= currentPage(idA, ADMINISTRATION)`;
  return {
    name: 'web-tlr',
    table: 'open',
    title: 'Web-TLR, search for Administration',
    measure: () =>
      measureSlicer(['search', file, start, pattern, '--such-that', goal, '--module', module]),
    baseline: {
      title: "Maude's bare `search`",
      measure: () =>
        measureMaude(file, `search [1] in ${module} : ${start} =>* ${pattern} such that ${goal} .`),
    },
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
    table: 'many',
    title: `\`batch --jobs 2\`, ${jobs.length} small jobs`,
    measure: withJobs('2'),
    baseline: { title: '`--jobs 1`', measure: withJobs('1') },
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
  return { name, table: 'many', title, measure };
}

/** `folder` is for scratch files. The others are copies of other people's models. */
export const workloads = (folder: string, webTlrFile?: string, dnsFolder?: string): Workload[] => [
  besideTracer('fib', fib(24)),
  besideTracer('isort', ISORT),
  besideTracer('ring', ring(10_000)),
  ...(webTlrFile ? [webTlrSearch(webTlrFile)] : []),
  largeModule(folder),
  sensor(),
  ...(dnsFolder ? dnsModels(folder, dnsFolder) : []),
  tenfold('fib-x10', fib(29), fib(24)),
  tenfold('ring-x10', ring(100_000), ring(10_000)),
  batch(folder),
  // These come last: they make this process grow, and a child's peak starts from its parent's size.
  secondCriterion('second', 'Second criterion, with Maude parsing its patterns', false),
  secondCriterion('second-parsed', 'Second criterion, patterns already parsed', true),
];
