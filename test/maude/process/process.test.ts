import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { DEFAULT_LIMITS, limitError, withDefaults } from '../../../src/maude/process/limits.js';
import { findMaude } from '../../../src/maude/process/locate.js';
import {
  ENDLESS,
  failure,
  folderWith,
  FOREIGN_PRELUDE,
  gone,
  isRunning,
  script,
  start,
} from '../../support/maude.js';

const onLinux = process.platform === 'linux' ? test : test.skip;

describe('framing', () => {
  test('pipelined requests each get their own answer, and nothing else', async () => {
    const maude = start();
    const numbers = Array.from({ length: 2000 }, (_, i) => i + 1);
    const answers = await Promise.all(numbers.map((n) => maude.ask(`parse in NAT : ${n} .`)));
    expect(answers).toEqual(numbers.map((n) => `NzNat: ${n}\n`));
    expect(await maude.ask('set show timing off .')).toBe('');
  });

  test('warnings keep their place among the results', async () => {
    const answer = await start().ask('parse 1 .\nparse nonsense .\nparse 2 .');
    expect(answer).toMatch(/^NzNat: 1\nWarning: .*nonsense[^]*\nNzNat: 2\n$/);
  });

  test.each([
    ['module', 'fmod A is sort S .'],
    ['statement', 'fmod A is eq ( a'],
    ['command', 'reduce 1 + 2'],
    ['parenthesis', 'reduce (1 + 2 .'],
    ['comment', '***( reduce 1 .'],
    ['latex attribute', 'fmod A is sort S . op a : -> S [latex ({'],
  ])('an unfinished %s is an error, not a hang', async (_, text) => {
    expect((await failure(start().ask(text))).message).toMatch(/never closed/);
  });

  test('output that looks like a frame is left alone', async () => {
    const text = '"Warning: <standard input>, line 1: skipped: \\001\\n"';
    expect(await start().ask(`parse ${text} .`)).toBe(`String: ${text}\n`);
  });

  test('stream hands over the same lines as ask, also long ones that are not ASCII', async () => {
    const maude = start();
    await maude.ask(`set show stats off .\n${ENDLESS.replaceAll('box', 'bøx€')}\nset trace on .`);
    const lines: string[] = [];
    let calls = 0;
    await maude.stream('reduce nested(300) .', (some) => {
      calls++;
      lines.push(...some);
    });
    expect(calls).toBeGreaterThan(1);
    expect(`${lines.join('\n')}\n`).toBe(await maude.ask('reduce nested(300) .'));
    expect(lines.at(-1)).toBe(`result T: ${'bøx€('.repeat(300)}leaf${')'.repeat(300)}`);
  });

  test('a term 100,000 deep is computed and printed', async () => {
    const answer = await start().ask(`${ENDLESS}\nreduce nested(100000) .`);
    expect(answer.endsWith(`${'box('.repeat(100_000)}leaf${')'.repeat(100_000)}\n`)).toBe(true);
  });
});

describe('limits', () => {
  test('time: every waiting request fails, and Maude is gone', async () => {
    const maude = start({ seconds: 0.3 });
    const [first, second] = [maude.ask(`${ENDLESS}\nreduce spin(0) .`), maude.ask('parse 1 .')];
    const error = await failure(first);
    expect([error.exitCode, error.message]).toEqual([4, expect.stringContaining('--timeout')]);
    expect(await failure(second)).toBe(error);
    expect([maude.alive, isRunning(maude.pid)]).toEqual([false, false]);
  });

  test('time does not pass while Maude is idle', async () => {
    const maude = start({ seconds: 2 });
    await maude.ask('parse 1 .');
    await new Promise((resolve) => setTimeout(resolve, 2100));
    expect(await maude.ask('parse 1 .')).toBe('NzNat: 1\n');
  });

  test('trace size: counted over a job, and afresh after restartClock', async () => {
    const maude = start({ traceMegabytes: 0.5 });
    await maude.ask(ENDLESS);
    const job = (): Promise<void> => maude.stream('reduce nested(60000) .', () => undefined);
    await job();
    maude.restartClock();
    await job();
    expect((await failure(job())).message).toContain('--max-trace');
  });

  onLinux('memory', async () => {
    const work = start({ memoryMegabytes: 150 }).ask(`${ENDLESS}\nreduce hoard(leaf, 0) .`);
    const error = await failure(work);
    expect([error.exitCode, error.message]).toEqual([4, expect.stringContaining('--max-memory')]);
  });

  test('an answer that would exhaust our own memory (k-legacy 37)', async () => {
    const work = start({ memoryMegabytes: 60 }).ask(
      `${ENDLESS}\nset trace on .\nreduce spin(2 ^ 9999) .`,
    );
    expect((await failure(work)).code).toBe('limit');
  });

  test('each has a default, a flag, and must be positive', async () => {
    expect(withDefaults({ steps: 7, seconds: undefined })).toEqual({ ...DEFAULT_LIMITS, steps: 7 });
    expect(limitError('steps', DEFAULT_LIMITS).message).toMatch(/5,000,000 steps.*--max-steps/);
    expect((await failure(() => withDefaults({ seconds: NaN }))).message).toContain('--timeout');
  });

  test('may be infinite', async () => {
    const maude = start({ seconds: Infinity, memoryMegabytes: Infinity });
    expect(await maude.ask('parse 1 .')).toBe('NzNat: 1\n');
  });
});

describe('a Maude that ends', () => {
  test('by overflowing its stack', async () => {
    const error = await failure(
      start({ memoryMegabytes: 512 }).ask(`${ENDLESS}\nreduce dive(0) .`),
    );
    expect([error.exitCode, error.message]).toEqual([3, 'Maude overflowed its stack']);
  });

  test('by being killed', async () => {
    const maude = start();
    await maude.ask(ENDLESS);
    const work = maude.ask('reduce spin(0) .');
    process.kill(maude.pid as number, 'SIGKILL');
    const error = await failure(work);
    expect([error.exitCode, error.message]).toEqual([3, 'Maude was killed by SIGKILL']);
    expect(await failure(maude.ask('parse 1 .'))).toBe(error);
  });

  test('because the reader of its trace throws', async () => {
    const maude = start();
    const mine = new Error('enough');
    const work = maude.stream(`${ENDLESS}\nset trace on .\nreduce spin(0) .`, () => {
      throw mine;
    });
    await expect(work).rejects.toBe(mine);
    expect(isRunning(maude.pid)).toBe(false);
  });

  test('because its signal is aborted', async () => {
    const controller = new AbortController();
    const maude = start({}, findMaude(), controller.signal);
    const work = maude.ask(`${ENDLESS}\nreduce spin(0) .`);
    controller.abort('cancelled');
    await expect(work).rejects.toBe('cancelled');
    expect(isRunning(maude.pid)).toBe(false);
  });

  onLinux('even if a wrapper script runs it as a child', async () => {
    const maude = start({ seconds: 1 }, script(`"${findMaude()}" "$@"\nexit $?`));
    await maude.version;
    const children = readFileSync(`/proc/${maude.pid}/task/${maude.pid}/children`, 'utf8');
    const child = Number(children.trim().split(' ').at(-1));
    expect(isRunning(child)).toBe(true);
    await failure(maude.ask(`${ENDLESS}\nreduce spin(0) .`));
    expect(await gone(child)).toBe(true);
  });
});

describe('start-up', () => {
  /** The real Maude, with another version in its banner. */
  const posingAs = (version: string): string =>
    script(`echo "     Maude ${version} built: Jan 1 2030"\nexec "${findMaude()}" -no-banner "$@"`);

  test.each(['3.10', '4.0.1', 'alpha170'])(
    'accepts version %s (tamarin-prover 184)',
    async (version) => {
      expect(await start({}, posingAs(version)).version).toBe(version);
    },
  );

  test('refuses an old Maude, also one that exits at our flags', async () => {
    for (const path of [posingAs('3.1'), script('echo "Maude 2.7.1"; exit 1')]) {
      const error = await failure(start({}, path).ask('parse 1 .'));
      expect([error.exitCode, error.message]).toEqual([3, expect.stringContaining('too old')]);
    }
  });

  test('names a missing prelude, not a broken pipe (Hets 745)', async () => {
    const path = script(
      `echo 'Warning: <automatic>: unable to locate file: prelude.maude'; exit 1`,
    );
    const error = await failure(start({}, path).ask('parse 1 .\n'.repeat(100_000)));
    expect(error.describe()).toMatch(/cannot find its prelude[^]*MAUDE_LIB/);
  });

  test('names a prelude that this Maude cannot load (tamarin-prover 724)', async () => {
    const folder = folderWith({
      'prelude.maude': FOREIGN_PRELUDE,
    });
    const path = script(
      `exec "${findMaude()}" -no-prelude "$@" "${join(folder, 'prelude.maude')}"`,
    );
    expect((await failure(start({}, path).version)).message).toContain('from another version');
  });

  test('names a program that is not Maude', async () => {
    const path = script('echo hello');
    expect((await failure(start({}, path).version)).message).toContain(`${path} does not answer`);
  });

  test('gives Maude no dangerous capability', async () => {
    const path = script(`echo "$@" > "\${0%/*}/flags"\nexec "${findMaude()}" "$@"`);
    await start({}, path).version;
    const flags = readFileSync(join(dirname(path), 'flags'), 'utf8');
    expect(flags).toContain('-batch');
    expect(flags).not.toMatch(/-trust|-allow/);
  });
});
