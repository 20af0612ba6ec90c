import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from './setup.mjs';

/** Options for a program that carries its dependencies, some of which still call `require`. */
export const NODE_PROGRAM = {
  platform: 'node',
  target: 'node20',
  format: 'esm',

  banner: {
    js: [
      "import { createRequire as createBundleRequire } from 'node:module';",
      'const require = createBundleRequire(import.meta.url);',
    ].join('\n'),
  },
};

/** Writes by renaming, so that a command running during a build never sees half a file. */
export function writeAtomically(file, contents, mode = 0o644) {
  mkdirSync(dirname(file), { recursive: true });
  const draft = `${file}.${process.pid}.tmp`;
  writeFileSync(draft, contents, { mode });
  renameSync(draft, file);
}

/** Bundles `entry` into `output`, both relative to the project's root. */
export async function bundle(entry, output, { executable = false, ...options }) {
  // Imported late, since a fresh clone has no esbuild until the set-up has run.
  const { build } = await import('esbuild');
  const outfile = join(root, output);
  const settings = {
    absWorkingDir: root,
    entryPoints: [entry],
    outfile,
    bundle: true,
    loader: { '.maude': 'text' },
  };
  const result = await build({ ...settings, write: false, logLevel: 'warning', ...options }).catch(
    (error) => {
      // esbuild has already printed its own errors, with their source lines.
      if (error.errors) process.exit(1);
      throw error;
    },
  );
  const { text } = result.outputFiles[0];
  const shebang = executable && !text.startsWith('#!') ? '#!/usr/bin/env node\n' : '';
  writeAtomically(outfile, shebang + text, executable ? 0o755 : 0o644);
}
