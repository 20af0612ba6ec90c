// `node scripts/bench.mjs NAME ARGS` runs benchmarks/NAME.ts, from the project's root.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, NODE_PROGRAM } from './bundle.mjs';
import { root, runNode, setUp } from './setup.mjs';

const [name = 'NAME', ...args] = process.argv.slice(2);
const entry = `benchmarks/${name}.ts`;
if (!existsSync(join(root, entry))) {
  console.error(`There is no ${entry}. Usage: node scripts/bench.mjs NAME [ARGS]`);
  process.exit(2);
}

setUp({ args });
const program = `dist/bench-${name}.js`;
await bundle(entry, program, NODE_PROGRAM);
runNode([program, ...args]);
