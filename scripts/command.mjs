// Builds the command: a bundle, V8's code for it, and a launcher that runs the two together.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { bundle, writeAtomically } from './bundle.mjs';
import { root } from './setup.mjs';

export async function buildCommand() {
  // V8 caches the code of scripts only, so the bundle is one function and not a module.
  await bundle('src/cli/main.ts', 'dist/command.js', {
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    minifyWhitespace: true,
    define: { 'import.meta.url': 'launcherUrl', 'import.meta.resolve': 'undefined' },
    banner: { js: '(function (require, launcherUrl) {"use strict";' },
    footer: { js: '})' },
  });
  const source = readFileSync(join(root, 'dist/command.js'), 'utf8');
  setFlagsFromString('--no-lazy');
  const script = new Script(source);
  setFlagsFromString('--lazy');
  writeAtomically(join(root, 'dist/command.cache'), script.createCachedData());
  await bundle('src/cli/launch.ts', 'dist/cli.js', {
    platform: 'node',
    target: 'node20',
    format: 'esm',
    executable: true,
  });
}
