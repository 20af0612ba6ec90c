// Time and peak memory of the built command, beside Maude alone.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { SliceError } from '../src/errors.js';
import { callersPath, hardware, inProject, runBenchmark } from './harness.js';
import { resultOf, tablesOf, withTables, type Result } from './speed/results.js';
import { workloads, type Workload } from './speed/workloads.js';

const USAGE = `Usage: npm run bench:speed -- [OPTIONS]

  --rows A,B      Only these of: fib, isort, ring, web-tlr, module, heavy, dns-1 to dns-10,
                  fib-x10, ring-x10, batch, second, second-parsed
  --tables A,B    Only the rows of these tables: open, heavy, growth, many
  --runs N        Report the median of N runs (default 3)
  --web-tlr FILE  A copy of web-tlr.program from jsapina/iJulienne, for the web-tlr row
  --dns FOLDER    A copy of siliunobi/DNS-Maude, for the dns rows
  --json          Print JSON in place of Markdown
  --update        Also put the measured tables into docs/speed.md

MAUDE_BIN names the Maude to use. The exit code is 1 if a run failed.`;

/** The workloads whose name, or table, is in a list. */
function chosen(
  all: readonly Workload[],
  by: 'name' | 'table',
  list: string | undefined,
): readonly Workload[] {
  if (list === undefined) return all;
  const names = list.split(',');
  const unknown = names.find((name) => !all.some((workload) => workload[by] === name));
  if (unknown === undefined) return all.filter((workload) => names.includes(workload[by]));
  const flag =
    unknown === 'web-tlr' ? '--web-tlr FILE' : /^dns-\d+$/.test(unknown) && '--dns FOLDER';
  const advice = flag ? ` without ${flag}` : '; --help lists them';
  const what = by === 'name' ? 'row' : 'table';
  throw new SliceError('bad-input', `there is no ${what} "${unknown}"${advice}`);
}

await runBenchmark(USAGE, async () => {
  const { values } = parseArgs({
    options: {
      rows: { type: 'string' },
      runs: { type: 'string', default: '3' },
      'web-tlr': { type: 'string' },
      tables: { type: 'string' },
      dns: { type: 'string' },
      json: { type: 'boolean' },
      update: { type: 'boolean' },
    },
  });
  const runs = Number(values.runs);
  if (!Number.isInteger(runs) || runs < 1) {
    throw new SliceError('bad-input', '--runs takes a whole number, at least 1');
  }
  if (values.update && values.rows) {
    throw new SliceError('bad-input', '--update rewrites whole tables: choose them with --tables');
  }
  const machine = hardware();
  const webTlrFile = values['web-tlr'] && callersPath(values['web-tlr']);
  const folder = mkdtempSync(join(tmpdir(), 'maude-slice-bench-'));
  const rows: Result[] = [];
  try {
    const all = workloads(folder, webTlrFile, values.dns && callersPath(values.dns));
    for (const workload of chosen(chosen(all, 'table', values.tables), 'name', values.rows)) {
      console.error(`Measuring ${workload.name}...`);
      rows.push(await resultOf(workload, runs));
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  const method = runs === 1 ? 'One run' : `Medians of ${runs} runs`;
  const tables = tablesOf(rows, `${method} on ${machine}.`);
  console.log(
    values.json
      ? JSON.stringify({ version: 1, hardware: machine, runs, rows }, undefined, 2)
      : [...tables.values()].join('\n\n'),
  );
  if (rows.some(({ error }) => error)) process.exitCode = 1;
  else if (values.update) {
    const page = inProject('docs/speed.md');
    writeFileSync(page, withTables(readFileSync(page, 'utf8'), tables));
  }
});
