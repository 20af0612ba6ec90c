// Runs the tests of all that reads Maude's input and output on Maude 3.2, whose output differs.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { bundle, NODE_PROGRAM } from './bundle.mjs';
import { installDependencies, root, runJest, setUp } from './setup.mjs';

installDependencies();
const program = 'dist/setup-oldest.js';
await bundle('scripts/setup-oldest.ts', program, NODE_PROGRAM);
const stdio = ['ignore', 'pipe', 'inherit'];
const maude = execFileSync(process.execPath, [join(root, program)], { stdio, encoding: 'utf8' });
process.env.MAUDE_BIN = maude.trim();
const args = process.argv.slice(2);
setUp();
runJest(args.length > 0 ? args : ['test/maude/', 'test/source/']);
