import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
import { XMLValidator } from 'fast-xml-parser';
import { webmail } from '../../benchmarks/experiments.js';
import { inProject } from '../../benchmarks/harness.js';
import { chart } from '../../benchmarks/table1/chart.js';
import {
  obstacles,
  percent,
  rowName,
  tables,
  withBlock,
} from '../../benchmarks/table1/markdown.js';
import { rowsOf, type Row } from '../../benchmarks/table1/rows.js';
import { run } from '../../src/index.js';

const model = webmail();
const rows: Row[] = [];
beforeAll(async () => {
  for (const experiment of model.experiments) rows.push(...(await rowsOf(model, experiment)));
}, 300_000);

test("there are eight rows, each beside the paper's", () => {
  expect(rows.map((row) => `${rowName(row)} ${percent(row.paper?.reduction ?? 0)}`)).toEqual([
    ...['T1.O1 79.17%', 'T1.O2 83.83%', 'T2.O1 86.45%', 'T2.O2 88.61%'],
    ...['T3.O1 94.75%', 'T3.O2 92.87%', 'T4.O1 87.78%', 'T4.O2 92.76%'],
  ]);
});

test('the counterexamples are of 20 to 70 kB, and the last is the largest', () => {
  const sizes = rows.map(({ printed }) => printed);
  expect(Math.min(...sizes)).toBeGreaterThan(20_000);
  expect(Math.max(...sizes)).toBeLessThan(70_000);
  expect(sizes.at(-1)).toBe(Math.max(...sizes));
});

test('Maude confirms each slice, and the stricter measures are no smaller', () => {
  for (const row of rows) {
    expect(row.verification.tried).toBeGreaterThan(1);
    expect(row.reduction).toBeCloseTo(1 - row.sliced / row.original);
    for (const { sliced } of [row.withCondition, row.noStepDropped, row.everyState]) {
      expect(sliced).toBeGreaterThanOrEqual(row.sliced);
      expect(sliced).toBeLessThan(row.original);
    }
    expect(row.noStepDropped.sliced > row.sliced).toBe(row.keptSteps < row.steps);
    expect(row.state === row.steps).toBe(row.criterion === 'O2');
  }
});

test('no slice is far behind the unsound one of iJulienne, and origins alone are fewer still', () => {
  expect(rows.filter(({ iJulienne }) => iJulienne)).toHaveLength(4);
  for (const { reduction, iJulienne = 0.75, origins, verification } of rows) {
    expect(reduction).toBeGreaterThan(iJulienne - 0.05);
    expect(origins.reduction).toBeGreaterThan(reduction);
    expect(verification.method).toBe('proved');
  }
});

test('Maude refutes a slice that hides the id of the mail', () => {
  const { constants } = rows.find((row) => rowName(row) === 'T2.O2') as Row;
  expect(constants.find(({ symbol }) => symbol === '"m2"')?.refutedBy).toMatch(/^"/);
  // The model has one site, so nothing can stand in its place.
  expect(constants.filter(({ refutedBy }) => !refutedBy).map(({ symbol }) => symbol)).toEqual([
    'webmail',
  ]);
  expect(obstacles(rows)).toMatch(/is T2\.O2:[^]*`"m2"` +\| +18 \|/);
});

test('the library gives the same sizes, and no later state holds a message', async () => {
  const [{ term, formula, criteria }] = model.experiments;
  const trace = await run(model.file, { command: 'check', term, formula });
  try {
    for (const row of rows.slice(0, 2)) {
      const { size } = await trace.slice({ observe: row.observe, state: row.state });
      expect(row).toMatchObject({ ...size });
    }
    for (const observe of criteria[0].observe) {
      const later = trace.slice({ observe, state: rows[0].state + 1 });
      await expect(later).rejects.toThrow('matches nothing');
    }
  } finally {
    await trace.close();
  }
});

test('the tables and the chart show every row', () => {
  const [markdown, svg] = [tables(rows, 'a test machine'), chart(rows)];
  expect(XMLValidator.validate(svg)).toBe(true);
  for (const row of rows) {
    expect(markdown).toMatch(new RegExp(`${rowName(row)} .* ${percent(row.reduction)} `));
    expect(svg).toContain(`>${rowName(row)}<`);
  }
});

test.each(['table1', 'constants', 'web-tlr'])(
  'the block %s of the docs can be replaced',
  (name) => {
    const page = readFileSync(inProject('docs/table1.md'), 'utf8');
    const replaced = withBlock(withBlock(page, name, 'FIRST'), name, 'SECOND');
    expect(replaced).toBe(withBlock(page, name, 'SECOND'));
    expect(replaced).toContain(`<!-- ${name} -->\n\nSECOND\n\n<!-- end of ${name} -->`);
    expect(() => withBlock('# Another page', name, '')).toThrow('lacks');
  },
);
