// `npm test -- ARGS` passes ARGS on to jest.
import { runNode, setUp } from './setup.mjs';

setUp({ types: true });
runNode([
  '--experimental-vm-modules',
  '--no-warnings',
  'node_modules/jest/bin/jest.js',
  ...process.argv.slice(2),
]);
