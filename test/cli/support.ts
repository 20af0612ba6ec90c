import { join } from 'node:path';
import { cliOutput, ROOT, type CliOptions } from '../support/cli.js';

export const ENDLESS = join(ROOT, 'test/cli/endless.maude');
export const LEDGER = join(ROOT, 'test/cases/ledger.maude');
export const LEDGER_TERM = '< ann | 30 > ; take(ann, 5) ; < bob | 7 > ; put(bob, 2)';

export interface Summary {
  readonly module: string;
  readonly sequent: { from: string; via: string[]; to: string; condition: string };
  readonly size: { original: number; sliced: number };
}

/** The slice that a command gives, without the fields that name its files. */
export async function summaryOf(args: readonly string[], options?: CliOptions): Promise<Summary> {
  const json = await cliOutput([...args, '--format', 'json', '--summary'], options);
  const { module, sequent, size } = JSON.parse(json) as Summary;
  return { module, sequent, size };
}
