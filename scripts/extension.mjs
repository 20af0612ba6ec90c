// Packages the VS Code extension, with the server inside, as dist/maude-slice.vsix.
// With --built it takes dist/ as it is.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { bundle } from './bundle.mjs';
import { root, runNode } from './setup.mjs';

if (!process.argv.includes('--built')) runNode([join(root, 'scripts/build.mjs'), '--fast']);

const readJson = (file) => JSON.parse(readFileSync(join(root, file), 'utf8'));
const { name, version, description, license, files } = readJson('package.json');
const stage = mkdtempSync(join(root, 'dist/extension-'));
process.on('exit', () => rmSync(stage, { recursive: true, force: true }));
const copy = (file, folder = '') => cpSync(join(root, file), join(stage, folder, basename(file)));

const own = ['editor/grammar.json', 'editor/language.json', 'editor/README.md', 'LICENSE'];
for (const file of own) copy(file);
// The editor has another Node than ours, which has no use for our compiled code.
for (const file of files.filter((file) => /^dist\/(?!index)[^*]+js$/.test(file)))
  copy(file, 'server');
writeFileSync(join(stage, 'server/package.json'), JSON.stringify({ type: 'module' }));
writeFileSync(join(stage, '.vscodeignore'), '');
const manifest = { name, version, description, license, ...readJson('editor/manifest.json') };
writeFileSync(join(stage, 'package.json'), JSON.stringify(manifest, null, 2));
await bundle('editor/extension.ts', relative(root, join(stage, 'extension.js')), {
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  minify: true,
  external: ['vscode'],
});

const vsce = join(root, 'node_modules/@vscode/vsce/vsce');
const flags = ['--no-dependencies', '--allow-missing-repository'];
runNode([vsce, 'package', ...flags, '--out', join(root, 'dist', `${name}.vsix`)], { cwd: stage });
