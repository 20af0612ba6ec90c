// `npm start` slices a bundled example; `npm start -- ARGS` runs any command.
import { callerFolder, cli, runNode, setUp } from './setup.mjs';

const EXAMPLE = 'maude/examples/booking.maude';

const args = process.argv.slice(2);
setUp({ args });
if (args.length > 0) {
  runNode([cli, ...args], { cwd: callerFolder });
} else {
  console.error(`\n$ maude-slice ${EXAMPLE}\n`);
  runNode([cli, EXAMPLE]);
}
