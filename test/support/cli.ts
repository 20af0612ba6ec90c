import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { expect } from '@jest/globals';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** The built command. `npm test` builds it first. */
export const CLI = join(ROOT, 'dist/cli.js');

export interface CliOptions {
  /** Default: the project's root. */
  readonly cwd?: string;
  /** Added to our own environment; `undefined` removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly input?: string | Uint8Array;
  /** Leave standard input open, to talk to the command. */
  readonly interactive?: boolean;
}

export interface Outcome {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunningCli {
  readonly child: ChildProcessWithoutNullStreams;
  /** The processes that the command has started and that still run. Only Linux lists them. */
  helpers(): number[];
  /** Rejects if the command printed a stack trace, or left a process or a temporary file. */
  readonly outcome: Promise<Outcome>;
}

/** Starts the command as a user would. */
export function startCli(args: readonly string[], options: CliOptions = {}): RunningCli {
  // Every process of this run inherits the folder's name, by which it is recognised.
  const scratch = mkdtempSync(join(tmpdir(), 'cli-test-'));
  const child = spawn(process.execPath, [CLI, ...args], {
    cwd: options.cwd ?? ROOT,
    env: { ...process.env, FORCE_COLOR: undefined, ...options.env, TMPDIR: scratch },
  });
  child.stdin.on('error', () => undefined);
  if (!options.interactive) child.stdin.end(options.input);
  const text = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (chunk: string) => (text[name] += chunk));
  }
  const helpers = (): number[] =>
    processesWith(`TMPDIR=${scratch}\0`).filter((pid) => pid !== child.pid);
  const outcome = new Promise<Outcome>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status, signal) => resolve({ status, signal, ...text }));
  }).then(async (result) => {
    // A process that was killed just now may take a moment to go.
    for (let tries = 0; tries < 250 && helpers().length > 0; tries++) await sleep(20);
    const left = { processes: helpers(), files: readdirSync(scratch) };
    for (const pid of left.processes) process.kill(pid, 'SIGKILL');
    rmSync(scratch, { recursive: true });
    expect(left).toEqual({ processes: [], files: [] });
    expect(result.stderr).not.toMatch(/^\s+at .*:\d+:\d+\)?$|FATAL ERROR|node:internal/m);
    return result;
  });
  return { child, helpers, outcome };
}

/** Runs the command to its end, whatever its exit code. */
export const runCli = (args: readonly string[], options?: CliOptions): Promise<Outcome> =>
  startCli(args, options).outcome;

/** Runs a command that must succeed, and gives its standard output. */
export async function cliOutput(args: readonly string[], options?: CliOptions): Promise<string> {
  const { status, stdout, stderr } = await runCli(args, options);
  expect({ status, stderr }).toMatchObject({ status: 0 });
  return stdout;
}

/** Runs a command that must end with `status` and print no result, and gives its message. */
export async function cliFailure(
  status: number,
  args: readonly string[],
  options?: CliOptions,
): Promise<string> {
  const outcome = await runCli(args, options);
  expect(outcome).toEqual({ status, signal: null, stdout: '', stderr: outcome.stderr });
  return outcome.stderr;
}

function processesWith(setting: string): number[] {
  if (process.platform !== 'linux') return [];
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => {
      try {
        return pid > 0 && readFileSync(`/proc/${pid}/environ`, 'utf8').includes(setting);
      } catch {
        return false;
      }
    });
}
