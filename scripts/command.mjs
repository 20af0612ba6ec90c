// Builds the command: a bundle, V8's code for it, and a launcher that runs the two together.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { bundle, writeAtomically } from './bundle.mjs';
import { root } from './setup.mjs';

/** Each exports one function, which only `--help` needs. Loading them takes a third of the start. */
const FOR_HELP = /^(cliui|string-width)$/;

/** Has those packages loaded when they are first called. */
const loadOnCall = {
  name: 'load-on-call',
  setup(build) {
    build.onResolve({ filter: FOR_HELP }, ({ path, kind, resolveDir }) =>
      kind === 'import-statement'
        ? {
            path: join(relative(root, resolveDir), path),
            namespace: 'on-call',
            pluginData: { path, resolveDir },
          }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'on-call' }, ({ pluginData: { path, resolveDir } }) => ({
      contents: `export default (...args) => require('${path}').default(...args);`,
      resolveDir,
    }));
  },
};

export async function buildCommand() {
  // V8 caches the code of scripts only, so the bundle is one function and not a module.
  await bundle('src/cli/main.ts', 'dist/command.js', {
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    minifyWhitespace: true,
    plugins: [loadOnCall],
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
