import { spawnSync } from 'node:child_process';
import { describe, expect, test } from '@jest/globals';
import { cliOutput } from '../support/cli.js';

const BOOKS = '< ann | 30 > ; take(ann, 5) ; < bob | 7 > ; put(bob, 2) ; move(ann, bob, 3)';
const LEDGER = ['rewrite', 'test/cases/ledger.maude', BOOKS, '--format', 'dot'];
const ring = (tokens: string, ...flags: string[]): Promise<string> =>
  cliOutput(['rewrite', 'benchmarks/speed/speed.maude', tokens, '--format', 'dot', ...flags]);

const edgesOf = (dot: string): string[] => dot.match(/s\d+ -> s\d+/g) ?? [];

test('each kept step is a box with its number, its rule, who acted and what changed', async () => {
  const dot = await cliOutput(LEDGER);
  expect(dot).toMatch(
    /s2 \[label="2: take \(ann\)\\n< ann \| 30 → 25 >.*tooltip="ledger.maude:16"/,
  );
  expect(dot).toContain('3: move (ann, bob)');
  expect(edgesOf(dot)).toEqual(['s1 -> s3', 's2 -> s3']);
});

test('a forward slice has only the affected steps', async () => {
  const dot = await cliOutput([...LEDGER, '--forward', '--observe', 'take(ann, ?)']);
  expect(edgesOf(dot)).toEqual(['s2 -> s3']);
});

test('--full gives each step of a long run its own box', async () => {
  expect(edgesOf(await ring('ring(50) ; token(0, 200)'))).toEqual([]);
  expect(edgesOf(await ring('ring(50) ; token(0, 200)', '--full'))).toHaveLength(199);
});

const hasGraphviz = spawnSync('dot', ['-V']).status === 0;
if (!hasGraphviz) console.warn('Graphviz is not on PATH, so the graphs are not rendered');

(hasGraphviz ? describe : describe.skip)('rendered by Graphviz', () => {
  interface Drawn {
    readonly objects: { name: string; pos: string; _ldraw_: { text?: string }[] }[];
  }

  function render(input: string): Drawn['objects'] {
    const { stdout, stderr, status } = spawnSync('dot', ['-Tjson'], {
      input,
      encoding: 'utf8',
      maxBuffer: Infinity,
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return (JSON.parse(stdout) as Drawn).objects;
  }

  test('independent steps stand side by side', async () => {
    const [first, second, third] = render(await cliOutput(LEDGER)).map(({ pos }) => pos.split(','));
    expect(first[1]).toBe(second[1]);
    expect(Number(third[1])).toBeLessThan(Number(first[1]));
  });

  test("a user's labels and strings come out as they were written", async () => {
    const literal = String.raw`"a\\n\"&lt;}"`;
    const args = ['test/report/lamp.maude', `say(${literal})`, '--forward', '--at', '1'];
    const [box] = render(await cliOutput(['rewrite', ...args, '--format', 'dot']));
    expect(box._ldraw_.flatMap(({ text }) => text ?? [])).toEqual([
      String.raw`1: <b>&amp;\N (LAMP)`,
      `say(${literal}) → broken`,
    ]);
  });

  test('10,000 steps fit in a graph, each in exactly one box', async () => {
    const boxes = render(await ring('ring(50) ; token(0, 5000) ; token(25, 5000)'));
    const titles = boxes.map(({ _ldraw_ }) => _ldraw_.find(({ text }) => text)?.text ?? '');
    const counts = titles.map((title) => /([\d,]+) steps in a row/.exec(title)?.[1] ?? '1');
    expect(counts.reduce((sum, count) => sum + Number(count.replace(',', '')), 0)).toBe(10_000);
  });
});
