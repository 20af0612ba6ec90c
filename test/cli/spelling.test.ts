import { expect, test } from '@jest/globals';
import { runCli } from '../support/cli.js';

const FILE = 'maude/examples/booking.maude';

test.each([
  [['rewrite', FILE, 'inti'], 'init'],
  [['check', FILE, 'init', '[] ~ overSold'], 'oversold'],
  [['check', FILE, 'init', '[]~oversold'], '~ oversold'],
  [['search', FILE, 'init', 'C:Configuraton'], 'C:Configuration'],
  [['rewrite', FILE, 'init', '--obsreve', 'eve'], '--observe'],
  [['rewrite', FILE, 'zebra'], undefined],
  [['rewrite', FILE, 'init', '--gass', '1'], undefined],
])('%j hints at %s', async (args, meant) => {
  const { status, stderr } = await runCli(args);
  expect([status, /did you mean (.+)\?/.exec(stderr)?.[1]]).toEqual([2, meant]);
});
