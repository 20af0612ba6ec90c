import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach } from '@jest/globals';
import { SliceError } from '../../src/errors.js';
import { withDefaults, type Limits } from '../../src/maude/process/limits.js';
import { findMaude } from '../../src/maude/process/locate.js';
import { MaudeProcess } from '../../src/maude/process/process.js';
import { openSession, type Session, type SessionOptions } from '../../src/maude/session/session.js';

export type Files = Readonly<Record<string, string | Uint8Array>>;

const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

export function afterTest(cleanUp: () => unknown): void {
  cleanUps.push(cleanUp);
}

/** A folder of files that lasts for one test. */
export function folderWith(files: Files = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'driver-test-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A shell script to stand where Maude would. */
export function script(body: string, name = 'maude'): string {
  const path = join(folderWith(), name);
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path;
}

export function setEnv(name: string, value: string | undefined): void {
  const set = (to: string | undefined): void => {
    if (to === undefined) delete process.env[name];
    else process.env[name] = to;
  };
  const old = process.env[name];
  afterTest(() => set(old));
  set(value);
}

export function start(
  limits: Partial<Limits> = {},
  path = findMaude(),
  signal?: AbortSignal,
): MaudeProcess {
  const maude = new MaudeProcess(path, { limits: withDefaults(limits), signal });
  afterTest(() => maude.close());
  return maude;
}

/** Opens a text, or the first of some files. */
export async function open(source: string | Files, options?: SessionOptions): Promise<Session> {
  const files = typeof source === 'string' ? { 'main.maude': source } : source;
  const session = await openSession(join(folderWith(files), Object.keys(files)[0]), options);
  afterTest(() => session.close());
  return session;
}

export async function reduce(session: Session, term: string): Promise<string> {
  const answer = await session.maude.ask(`reduce ${term} .`);
  return /^result \S+ (.*)/m.exec(answer)?.[1] ?? answer;
}

export async function failure(work: Promise<unknown> | (() => unknown)): Promise<SliceError> {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (error instanceof SliceError) return error;
    throw error;
  }
  throw new Error('it did not fail');
}

/** A process that has ended but has not been reaped does not count. */
export function isRunning(pid: number | undefined): boolean {
  try {
    process.kill(pid as number, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export async function gone(pid: number | undefined): Promise<boolean> {
  for (let tries = 0; tries < 500 && isRunning(pid); tries++) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  return !isRunning(pid);
}

/** Computations that run for ever, each using up something else. */
export const ENDLESS = `
  fmod ENDLESS is
    protecting NAT .
    sort T .
    op leaf : -> T .
    op box : T -> T .
    op pair : T Nat -> T .
    ops spin dive nested : Nat -> T .
    op hoard : T Nat -> T .
    var N : Nat . var T : T .
    eq spin(N) = spin(s N) .
    eq dive(N) = box(dive(s N)) .
    eq hoard(T, N) = hoard(pair(T, N + 2 ^ 100000), s N) .
    eq nested(0) = leaf .
    ceq nested(s N) = box(T) if T := nested(N) .
  endfm`;

/** A prelude that asks for a hook which this Maude does not have, as another version's does. */
export const FOREIGN_PRELUDE = `
  fmod FOREIGN is
    sort S .
    op next : S -> S [iter special (id-hook SuccSymbol op-hook futureSymbol (next : S ~> S))] .
  endfm`;
