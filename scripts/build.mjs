// Builds dist/. With --fast, the type declarations, which take most of the time, are left out.
import { join } from 'node:path';
import { bundle, writeAtomically } from './bundle.mjs';
import { buildCommand } from './command.mjs';
import { installDependencies, root } from './setup.mjs';

async function writeDeclarations() {
  const { default: ts } = await import('typescript');
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const program = ts.createProgram([join(root, 'src/index.ts')], {
    ...options,
    noEmit: false,
    // Checking is the job of `npm run lint`, and would double the time of every install.
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
  });
  const { diagnostics } = program.emit(undefined, (file, text) => writeAtomically(file, text));
  if (diagnostics.length > 0) {
    console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
    process.exit(1);
  }
}

installDependencies();

const BROWSER = {
  platform: 'browser',
  target: 'es2022',
  format: 'iife',
  minify: true,
  loader: { '.css': 'text' },
};
const SERVER = { platform: 'node', target: 'node20', format: 'cjs', minifyWhitespace: true };
const LIBRARY = { platform: 'node', target: 'node20', format: 'esm', packages: 'external' };

await Promise.all([
  buildCommand(),
  bundle('src/index.ts', 'dist/index.js', LIBRARY),
  bundle('src/editor/server.ts', 'dist/server.cjs', SERVER),
  bundle('src/viewer/main.ts', 'dist/viewer.js', BROWSER),
]);
if (!process.argv.includes('--fast')) await writeDeclarations();
