import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { findMaude } from '../../../src/maude/process/locate.js';
import { MODELS } from '../driver/models.js';

/** What Maude prints for the commands in a module of the test models, and its XML log of them. */
export async function printed(
  module: string,
  commands: string,
  flags: readonly string[] = [],
): Promise<{ text: string; xml: string }> {
  const folder = mkdtempSync(join(tmpdir(), 'maude-slice-saved-'));
  try {
    const log = join(folder, 'log.xml');
    const input = `select ${module} .\n${commands}\nquit\n`;
    const { stdout } = await execa(
      findMaude(),
      ['-no-tecla', '-no-advise', `-xml-log=${log}`, ...flags, MODELS],
      { input },
    );
    return { text: stdout, xml: readFileSync(log, 'utf8') };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Commands that each print the one run of POST, from `start` to the state that is full. */
export const POST_COMMANDS = {
  counterexample: 'reduce modelCheck(start, [] ~ full) .',
  path: 'search start =>! O:Office .\nshow path 7 .',
  trace:
    "reduce in META-LEVEL : metaSearchPath(upModule('POST, false), 'start.Office, 'O:Office, nil, '!, unbounded, 0) .",
};
