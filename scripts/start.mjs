// `npm start` slices a bundled example; `npm start -- ARGS` runs any command.
import { callerFolder, cli, runNode, setUp } from './setup.mjs';

const EXAMPLE = [
  'rewrite',
  'maude/examples/ledger.maude',
  '< ann | 30 > ; take(ann, 5) ; < bob | 7 > ; put(bob, 2)',
  '--observe',
  '< ann | ? >',
];

const args = process.argv.slice(2);
setUp({ args });
if (args.length > 0) {
  runNode([cli, ...args], { cwd: callerFolder });
} else {
  const quoted = EXAMPLE.map((arg) => (arg.includes(' ') ? `'${arg}'` : arg));
  console.error(`\n$ maude-slice ${quoted.join(' ')}\n`);
  runNode([cli, ...EXAMPLE]);
}
