import { fileURLToPath } from 'node:url';
import { afterAll } from '@jest/globals';
import { SliceError } from '../../../src/errors.js';
import { openSession, type Session } from '../../../src/maude/session/session.js';
import { readSpecification, type Specification } from '../../../src/maude/session/specification.js';
import { print } from '../../../src/term/print.js';
import type { Path } from '../../../src/trace/path.js';

export const MODELS = fileURLToPath(new URL('models.maude', import.meta.url));

const sessions: Session[] = [];
const shared = new Map<string, Promise<Specification>>();
afterAll(() => Promise.all(sessions.map((session) => session.close())));

/** A session of the test's own, closed after the last test. */
export async function sessionOf(module: string, file = MODELS): Promise<Session> {
  const session = await openSession(file, { module });
  sessions.push(session);
  return session;
}

/** The module, in a session that the tests of one file share. */
export function specOf(module: string, file = MODELS): Promise<Specification> {
  const spec = shared.get(module) ?? sessionOf(module, file).then(readSpecification);
  shared.set(module, spec);
  return spec;
}

export const statesOf = (path: Path): string[] => path.states.map((state) => print(state));

export async function failureOf(work: Promise<unknown>): Promise<SliceError> {
  const outcome = await work.catch((error: unknown) => error);
  if (outcome instanceof SliceError) return outcome;
  throw outcome instanceof Error ? outcome : new Error('expected a failure');
}
