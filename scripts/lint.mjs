import { installDependencies, runNode } from './setup.mjs';

installDependencies();
runNode(['node_modules/eslint/bin/eslint.js', '.']);
runNode(['node_modules/prettier/bin/prettier.cjs', '--check', '.']);
runNode(['node_modules/typescript/bin/tsc']);
runNode(['node_modules/typescript/bin/tsc', '-p', 'benchmarks']);
runNode(['node_modules/typescript/bin/tsc', '-p', 'editor']);
