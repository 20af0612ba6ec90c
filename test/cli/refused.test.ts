import { describe, expect, test } from '@jest/globals';
import { findMaude } from '../../src/maude/process/locate.js';
import { cliFailure } from '../support/cli.js';
import { folderWith, script } from '../support/maude.js';
import { LEDGER, summaryOf } from './support.js';

test.each([
  ['vu-narrow', 'narrowing', ['B:Books', 'closed', '--depth', '2']],
  ['smt-search', 'SMT', ['B:Books', 'closed']],
])('the command %s is refused by name', async (command, cause, rest) => {
  expect(await cliFailure(2, [command, LEDGER, ...rest])).toMatch(
    new RegExp(`^maude-slice: ${command} .*${cause}.*cannot be sliced\nhint: `),
  );
});

const MIXED = `load file
mod GREETER is
  including STD-STREAM .
  op me : -> Oid [ctor] .
  op Greeter : -> Cid [ctor] .
  ops greet rest rested : -> Msg [ctor] .
  rl [greet] : greet < me : Greeter | none > => < me : Greeter | none > write(stdout, me, "hi") .
  rl [rest] : rest => rested .
endm
erewrite <> greet < me : Greeter | none > .

(omod FULL is class C . endom)

smod STEPS is
  protecting NAT .
  sort Step .
  op at : Nat -> Step [ctor] .
  rl [go] : at(0) => at(1) [narrowing] .
  rl [on] : at(1) => at(2) .
  strat walk @ Step .
  sd walk := go ; on .
endsm
srewrite at(0) using walk .
vu-narrow at(N:Nat) =>* at(1) .
`;

describe('in a file with external objects, Full Maude, strategies and narrowing', () => {
  const inFile = (): { cwd: string } => ({ cwd: folderWith({ mixed: MIXED }) });
  const GREETER = ['--module', 'GREETER'];
  const TALKING = '<> greet < me : Greeter | none >';

  test.each([
    ['rewrite', []],
    ['search', ['C:Configuration', '--arrow', '!']],
  ])('a %s that talks to an external object is refused', async (command, rest) => {
    expect(await cliFailure(2, [command, 'mixed', TALKING, ...rest, ...GREETER], inFile())).toMatch(
      /external object stdout.*cannot be sliced\n +write\(stdout, me, "hi"\)/,
    );
  });

  test.each([
    ['sends them nothing', '<> rest', /rested/],
    ['has no portal', 'greet < me : Greeter | none >', /write\(stdout/],
  ])('a run that %s is sliced', async (_, term, end) => {
    const { sequent } = await summaryOf(['rewrite', 'mixed', term, ...GREETER], inFile());
    expect(sequent.to).toMatch(end);
  });

  test('a plain run in the strategy module is sliced', async () => {
    expect(await summaryOf(['rewrite', 'mixed', 'at(1)', '--verify'], inFile())).toMatchObject({
      module: 'STEPS',
      sequent: { from: 'at(1)', to: 'at(2)' },
    });
  });
});

test('omod is refused on a Maude before 3.3', async () => {
  const maude = script(`echo "Maude 3.2.2"\nexec "${findMaude()}" -no-banner "$@"`);
  const cwd = folderWith({ objects: 'omod O is class C . endom' });
  expect(await cliFailure(2, ['rewrite', 'objects', 'none', '--maude', maude], { cwd })).toContain(
    'objects:1: omod O needs Maude 3.3 or later, and this is Maude 3.2.2',
  );
});
