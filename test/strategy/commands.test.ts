import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { cliOutput, ROOT } from '../support/cli.js';
import { folderWith } from '../support/maude.js';

const LAMP = `load model-checker
smod LAMP is
  including MODEL-CHECKER . protecting NAT .
  op lamp : Nat -> State [ctor] . op bright : -> Prop [ctor] .
  var N : Nat .
  eq lamp(N) |= bright = N > 2 .
  rl [up] : lamp(N) => lamp(N + 1) .
  strat turn : Nat @ State .
  sd turn(0) := idle .
  sd turn(s N) := up ; turn(N) .
endsm
srew [1] lamp(0) using turn(2) | turn(5) .
cont 1 .
`;

async function report(text: string, place: string, ...flags: string[]) {
  const cwd = folderWith({ 'a.maude': text });
  const stdout = await cliOutput([`a.maude${place}`, '--format=json', ...flags], { cwd });
  return JSON.parse(stdout);
}

test("a file's strategy is sliced from where a formula first fails, in the solution that continue gives", async () => {
  const { steps, states } = await report(LAMP, ':13', '--formula', '[] ~ bright');
  expect(steps).toEqual({ total: 5, kept: 3, lastObserved: 3 });
  expect(states.slice(1).map(({ step }) => step.strategy)).toEqual([
    'turn(5)',
    'turn(4)',
    'turn(3)',
  ]);
});

test('a report names the external object at which erewrite stops', async () => {
  const writer = readFileSync(join(ROOT, 'test/strategy/external.maude'), 'utf8');
  const { whyNot } = await report(`${writer}erew <> < me : Writer | left: 1 > .`, '');
  expect(whyNot).toMatchObject([
    { state: 2, text: expect.stringMatching(/external object stdout/) },
  ]);
});
