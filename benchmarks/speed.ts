// Time and peak memory of the built command, beside Maude alone.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { SliceError } from '../src/errors.js';
import { callersPath, hardware, runBenchmark } from './harness.js';
import { resultOf, resultsTable, type Result } from './speed/results.js';
import { workloads, type Workload } from './speed/workloads.js';

const USAGE = `Usage: npm run bench:speed -- [OPTIONS]

  --rows A,B      Only these of: fib, isort, ring, web-tlr, fib-x10, ring-x10, batch,
                  second, second-parsed
  --runs N        Report the median of N runs (default 3)
  --web-tlr FILE  A copy of web-tlr.program from jsapina/iJulienne, for the web-tlr row
  --json          Print JSON in place of Markdown

MAUDE_BIN names the Maude to use. The exit code is 1 if a run failed, but not for a missed target.`;

function chosen(all: readonly Workload[], rows: string | undefined): readonly Workload[] {
  if (rows === undefined) return all;
  const names = rows.split(',');
  const unknown = names.find((name) => !all.some((workload) => workload.name === name));
  if (unknown === undefined) return all.filter(({ name }) => names.includes(name));
  const advice = unknown === 'web-tlr' ? ' without --web-tlr FILE' : '; --help lists them';
  throw new SliceError('bad-input', `there is no row "${unknown}"${advice}`);
}

await runBenchmark(USAGE, async () => {
  const { values } = parseArgs({
    options: {
      rows: { type: 'string' },
      runs: { type: 'string', default: '3' },
      'web-tlr': { type: 'string' },
      json: { type: 'boolean' },
    },
  });
  const runs = Number(values.runs);
  if (!Number.isInteger(runs) || runs < 1) {
    throw new SliceError('bad-input', '--runs takes a whole number, at least 1');
  }
  const machine = hardware();
  const webTlrFile = values['web-tlr'] && callersPath(values['web-tlr']);
  const folder = mkdtempSync(join(tmpdir(), 'maude-slice-bench-'));
  const rows: Result[] = [];
  try {
    for (const workload of chosen(workloads(folder, webTlrFile), values.rows)) {
      console.error(`Measuring ${workload.name}...`);
      rows.push(await resultOf(workload, runs));
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  const method = runs === 1 ? 'One run' : `Medians of ${runs} runs`;
  console.log(
    values.json
      ? JSON.stringify({ version: 1, hardware: machine, runs, rows }, undefined, 2)
      : `${resultsTable(rows)}\n\n${method} on ${machine}.`,
  );
  if (rows.some(({ error }) => error)) process.exitCode = 1;
});
