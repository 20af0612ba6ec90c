import { describe, expect, test } from '@jest/globals';
import { MODELS } from '../maude/driver/models.js';
import { POST_COMMANDS, printed } from '../maude/saved/printed.js';
import { cliFailure, cliOutput } from '../support/cli.js';
import { folderWith } from '../support/maude.js';
import { summaryOf } from './support.js';

const trace = (module: string, saved = '-'): string[] => [
  'trace',
  MODELS,
  saved,
  '--module',
  module,
];
const FORMATS = Object.entries(POST_COMMANDS).flatMap(([name, command]) =>
  (['text', 'xml'] as const).map((form) => [name, form, command] as const),
);

// The states hold quotes, brackets and "]===>", which have broken others' XML (k-legacy 481).
test.each(FORMATS)(
  'a %s saved as %s gives the slice of the run itself',
  async (_, form, command) => {
    const cwd = folderWith({ saved: (await printed('POST', command))[form] });
    const criterion = ['--observe', 'sent so far: ?'];
    const [saved, direct] = await Promise.all([
      summaryOf([...trace('POST', 'saved'), ...criterion], { cwd }),
      summaryOf([
        'search',
        MODELS,
        'start',
        'O:Office',
        '--arrow',
        '!',
        '--module',
        'POST',
        ...criterion,
      ]),
    ]);
    expect(saved.sequent.via).toHaveLength(6);
    expect(saved).toEqual(direct);
  },
);

const path = (...states: string[]): string =>
  states
    .map((state, i) => `state ${i}, Dial: ${state}\n`)
    .join('===[ crl < N > => < s N > if N < 3 = true [label up] . ]===>\n');

test('standard input is read for -', async () => {
  const { sequent } = await summaryOf(trace('DIAL'), { input: path('< 0 >', '< 1 >', '< 2 >') });
  expect(sequent.to).toBe('< 2 >');
});

test.each([
  [path('< 0 >', '< 1 >', '< 3 >'), /standard input:5: step 2 is not a step: no rule of DIAL/],
  [path('< 2 >', '< 3 >', '< 1 >'), /step 2 is not a step of the rule up/],
])('a step that is none is refused by its number', async (input, expected) => {
  expect(await cliFailure(2, trace('DIAL'), { input })).toMatch(expected);
});

test.each([
  ['text', /saved:\d+: the trace is cut short/],
  ['xml', /saved:\d+: .*cut short/],
] as const)('a truncated %s counterexample is refused', async (form, expected) => {
  const whole = (await printed('POST', POST_COMMANDS.counterexample))[form];
  const cwd = folderWith({ saved: whole.slice(0, whole.length * 0.7) });
  expect(await cliFailure(2, trace('POST', 'saved'), { cwd })).toMatch(expected);
});

test.each([
  ['', 'standard input is empty'],
  ['result Nat: 3', 'standard input holds no trace'],
])('the input %j is refused', async (input, expected) => {
  expect(await cliFailure(2, trace('DIAL'), { input })).toContain(expected);
});

describe('--formula', () => {
  const saved = async (): Promise<{ input: string }> => ({
    input: (await printed('DIAL-CHECK', 'reduce modelCheck(< 0 >, [] ~ at(2)) .')).text,
  });

  test('observes what makes the formula fail, as check does', async () => {
    const args = [...trace('DIAL-CHECK'), '--formula', '[] ~ at(2)'];
    expect(await cliOutput(args, await saved())).toContain('at(2) holds in state 2');
    expect(await summaryOf(args, await saved())).toEqual(
      await summaryOf(['check', MODELS, '< 0 >', '[] ~ at(2)', '--module', 'DIAL-CHECK']),
    );
  });

  test('exits 1 if the formula holds on the trace', async () => {
    const args = [...trace('DIAL-CHECK'), '--formula', '<> at(2)'];
    expect(await cliFailure(1, args, await saved())).toContain('holds');
  });
});
