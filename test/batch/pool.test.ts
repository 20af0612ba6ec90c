import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@jest/globals';
import type { Outcome, Task } from '../../src/batch/job.js';
import { Pool } from '../../src/batch/pool.js';
import { withDefaults } from '../../src/maude/process/limits.js';
import { afterTest, folderWith, gone, start } from '../support/maude.js';

/** Stands for a slicer that goes wrong in the way that the task's file names. */
const WORKER = `
  import { parentPort as port } from 'node:worker_threads';
  port.on('message', ({ kind, task }) => {
    if (kind === 'close') process.exit(0);
    port.postMessage({ kind: 'started', maudePid: task.parts });
    if (task.file === 'loops') for (;;);
    if (task.file === 'hoards') for (const kept = []; ; ) kept.push(new Array(1000).fill(kept));
    if (task.file === 'crashes') throw new Error('out of the blue');
    port.postMessage({ kind: 'outcome', outcome: { status: 'sliced' } });
  });`;

test.each([
  ['loops', 0.1, /time limit of 0.1 s/],
  ['hoards', 100, /memory limit of 64 MB/],
  ['crashes', 100, /out of the blue/],
])('a slicer that %s fails its job, and is replaced', async (file, seconds, message) => {
  const program = pathToFileURL(join(folderWith({ 'worker.mjs': WORKER }), 'worker.mjs'));
  const pool = new Pool({ program, maude: '', size: 1, memoryMegabytes: 64 });
  afterTest(() => pool.close());
  const maude = start();
  await maude.version;
  const task = (fields: Partial<Task>, seconds: number): Task =>
    ({
      query: { command: 'reduce', term: '' },
      limits: withDefaults({ seconds, memoryMegabytes: 64 }),
      ...fields,
    }) as Task;
  const outcomes: Outcome[] = [];
  const tasks = [task({ file, parts: maude.pid }, seconds), task({ file: 'works' }, 100)];
  await Promise.all(
    tasks.map((next) => pool.use(next, async (lane) => void outcomes.push(await lane.run(next)))),
  );
  expect(outcomes).toMatchObject([
    { status: 'failed', error: { message: expect.stringMatching(message) } },
    { status: 'sliced' },
  ]);
  if (file === 'loops') expect(await gone(maude.pid)).toBe(true);
});
