import type { Argv } from 'yargs';
import { openSpecification } from '../api/derive.js';
import { DEFAULT_LIMITS } from '../maude/process/limits.js';
import type { SessionOptions } from '../maude/session/session.js';
import type { Specification } from '../maude/session/specification.js';
import { announceSignals, releaseSignals } from '../signals.js';
import { WIPE_LINE } from './progress.js';
import { withSpellingHint } from './spelling.js';

/** Parsed arguments, before a command has looked at their types. */
export type Arguments = Readonly<Record<string, unknown>>;

/** A flag that is given twice counts the last time. */
const lastOf = (value: unknown): unknown => (Array.isArray(value) ? value.at(-1) : value);

export function textOf(value: unknown): string | undefined {
  const last = lastOf(value);
  return typeof last === 'string' || typeof last === 'number' ? String(last) : undefined;
}

export const numberOf = (value: unknown): number | undefined =>
  value === undefined ? undefined : Number(lastOf(value));

export const textsOf = (value: unknown): string[] => [value ?? []].flat().map(String);

/** The flags for Maude itself and for the limits of a job. */
export function maudeOptions(yargs: Argv): Argv {
  const limit = (describe: string, value: number) =>
    ({ type: 'number', requiresArg: true, describe, default: value, group: 'Limits:' }) as const;
  return yargs
    .option('module', {
      type: 'string',
      requiresArg: true,
      describe: 'The module to use',
      defaultDescription: 'the last one loaded',
    })
    .option('lenient', {
      type: 'boolean',
      describe: 'Go on, as Maude does, past statements that do not parse',
    })
    .option('maude', {
      type: 'string',
      requiresArg: true,
      describe: 'The Maude program',
      defaultDescription: 'MAUDE_BIN, then PATH',
    })
    .option('timeout', limit('Seconds for a run', DEFAULT_LIMITS.seconds))
    .option('max-steps', limit('Steps of any kind in a derivation', DEFAULT_LIMITS.steps))
    .option('budget', limit('Equations to trace before calls stay closed', DEFAULT_LIMITS.budget))
    .option('max-trace', limit("Megabytes of Maude's trace", DEFAULT_LIMITS.traceMegabytes))
    .option(
      'max-memory',
      limit('Megabytes of memory, for Maude and for us', DEFAULT_LIMITS.memoryMegabytes),
    );
}

/** As `maudeOptions`, for a command with a FILE. */
export const sessionOptions = (yargs: Argv): Argv =>
  maudeOptions(yargs).positional('file', { type: 'string', describe: 'A Maude file' });

export const sessionOptionsOf = (argv: Arguments): SessionOptions => ({
  module: textOf(argv.module),
  maude: textOf(argv.maude),
  lenient: argv.lenient === true,
  limits: {
    seconds: numberOf(argv.timeout),
    steps: numberOf(argv.maxSteps),
    traceMegabytes: numberOf(argv.maxTrace),
    memoryMegabytes: numberOf(argv.maxMemory),
    budget: numberOf(argv.budget),
  },
});

/** Loads the command's FILE for the length of `work`. */
export async function withSpecification<T>(
  argv: Arguments,
  work: (spec: Specification) => Promise<T>,
  modelChecker = false,
  loading: SessionOptions = {},
): Promise<T> {
  announceSignals((signal) => {
    const cause = signal === 'SIGINT' ? 'interrupted' : `stopped by ${signal}`;
    console.error(`${process.stderr.isTTY ? WIPE_LINE : ''}maude-slice: ${cause}`);
  });
  let spec: Specification | undefined;
  try {
    spec = await openSpecification(String(argv.file), {
      ...sessionOptionsOf(argv),
      modelChecker,
      ...loading,
    });
    for (const warning of spec.session.warnings) console.error(`warning: ${warning}`);
    return await work(spec);
  } catch (error) {
    throw spec ? withSpellingHint(error, spec.theory.signature) : error;
  } finally {
    await spec?.session.close();
    await releaseSignals();
  }
}
