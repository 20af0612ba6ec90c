// Regenerates Table 1 of the paper; docs/table1.md has the method.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { cannotWrite, writeAtomically } from '../src/write-file.js';
import { webmail, webTlr } from './experiments.js';
import { callersPath, hardware, inProject, runBenchmark } from './harness.js';
import { chart } from './table1/chart.js';
import { obstacles, tables, withBlock } from './table1/markdown.js';
import { rowsOf, type Row } from './table1/rows.js';

const USAGE = `Usage: npm run bench:table1 -- [OPTIONS]

  --json          Print JSON in place of Markdown
  --out DIR       Where to write the Markdown and the SVG chart (default benchmarks/results)
  --web-tlr FILE  Use this copy of web-tlr.program from jsapina/iJulienne, not our Webmail model
  --docs          Also put the figures into docs/table1.md

MAUDE_BIN names the Maude to use. The exit code is 1 if Maude refutes a slice.`;

function writeResults(folder: string, name: string, markdown: string, svg: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw cannotWrite(folder, error);
  }
  const path = join(folder, name);
  writeAtomically(`${path}.md`, `${markdown}\n\n![The reduction of each row](${name}.svg)\n`);
  writeAtomically(`${path}.svg`, svg);
  console.error(`Wrote ${path}.md and ${path}.svg`);
}

await runBenchmark(USAGE, async () => {
  const { values } = parseArgs({
    options: {
      json: { type: 'boolean' },
      out: { type: 'string' },
      'web-tlr': { type: 'string' },
      docs: { type: 'boolean' },
    },
  });
  const copy = values['web-tlr'];
  const [name, model] =
    copy === undefined ? ['table1', webmail()] : ['web-tlr', webTlr(callersPath(copy))];
  const rows: Row[] = [];
  for (const experiment of model.experiments) {
    console.error(`${experiment.trace}: ${experiment.property}`);
    rows.push(...(await rowsOf(model, experiment)));
  }

  const [figures, constants, svg] = [tables(rows, hardware()), obstacles(rows), chart(rows)];
  const markdown = `${figures}\n\n${constants}`;
  console.log(values.json ? JSON.stringify({ rows }, undefined, 2) : markdown);
  const folder = values.out ? callersPath(values.out) : inProject('benchmarks/results');
  writeResults(folder, name, markdown, svg);
  if (values.docs) {
    const page = inProject('docs/table1.md');
    const text = withBlock(readFileSync(page, 'utf8'), name, figures);
    writeAtomically(page, copy === undefined ? withBlock(text, 'constants', constants) : text);
    if (copy === undefined) writeAtomically(inProject('docs/images/table1.svg'), svg);
  }
});
