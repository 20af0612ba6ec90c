import { describe, expect, test } from '@jest/globals';
import { searchPath } from '../../../src/maude/driver/find-path.js';
import { findTraces } from '../../../src/maude/saved/meta-trace.js';
import { readSaved } from '../../../src/maude/saved/read-saved.js';
import { SavedText } from '../../../src/maude/saved/saved-text.js';
import { parseTerm } from '../../../src/maude/session/specification.js';
import { subterms } from '../../../src/term/store.js';
import { failureOf, specOf, statesOf } from '../driver/models.js';
import { POST_COMMANDS, printed } from './printed.js';

const read = async (module: string, text: string) =>
  readSaved(await specOf(module), text, 'saved.txt');

async function expectPostRun(text: string): Promise<void> {
  const spec = await specOf('POST');
  const start = await parseTerm(spec, 'start', 'the term');
  const { path } = await searchPath(spec, { start, pattern: 'O:Office', arrow: '!' });
  const saved = await read('POST', text);
  expect(saved.states.map(({ id }) => id)).toEqual(path.states.map(({ id }) => id));
  expect(saved.labels).toEqual([...Array<string>(6).fill('send'), undefined]);
  expect(saved.locations).toHaveLength(8);
  expect(saved.notes).toEqual([]);
}

describe.each(Object.entries(POST_COMMANDS))('a saved %s', (format, command) => {
  test.each([
    ['a banner and wrapped lines', []],
    ['long lines', ['-no-wrap', '-no-banner', '-batch']],
    ['prompts and colours', ['-interactive', '-ansi-color']],
  ])('with %s', async (_, flags) => {
    await expectPostRun((await printed('POST', command, flags)).text);
  });

  test('in an XML log', async () => {
    await expectPostRun((await printed('POST', command)).xml);
  });

  test('with a byte-order mark and CRLF', async () => {
    await expectPostRun(`\uFEFF${(await printed('POST', command)).text.replaceAll('\n', '\r\n')}`);
  });

  test.each([61, 80, 100])('broken anywhere by a terminal %i wide', async (width) => {
    const { text } = await printed('POST', `set print format off .\n${command}`, ['-no-wrap']);
    await expectPostRun(text.replace(new RegExp(`.{${width}}(?=.)`, 'g'), '$&\n'));
  });

  if (format !== 'trace') {
    test.each(['mixfix off', 'with parentheses on'])('after set print %s', async (option) => {
      await expectPostRun((await printed('POST', `set print ${option} .\n${command}`)).text);
    });
  }

  test('for another module', async () => {
    const { text, xml } = await printed('POST', command);
    for (const saved of [text, xml]) {
      const failure = await failureOf(read('DIAL-CHECK', saved));
      expect(failure.describe()).toMatch(/^saved.txt:\d+: .*state 0.*--module/s);
    }
  });
});

describe('a counterexample', () => {
  test('is read bare, with its loop, and its states are reduced', async () => {
    const path = await read(
      'DIAL',
      "counterexample({< 0 >, 'up},\n{< 1 >, 'up} {< 1 + 1 >, 'up}\n{< 3 >, 'back})",
    );
    expect(statesOf(path)).toEqual(['< 0 >', '< 1 >', '< 2 >', '< 3 >', '< 1 >']);
    expect(path.ending).toEqual({ kind: 'loop', to: 1 });
    expect(path.locations?.map(({ line }) => line)).toEqual([1, 2, 2, 3, 2]);
  });

  test.each([
    ['DIAL-RENAMED', 'reduce check(jammed, <> at(1)) .', ['jammed']],
    ['HALF-BRACE', 'reduce modelCheck({ 0, False) .', ['{0', '{1', '{2']],
  ])('of %s ends in a deadlock', async (module, command, states) => {
    const path = await read(module, (await printed(module, command)).text);
    expect([statesOf(path), path.ending]).toEqual([states, { kind: 'deadlock' }]);
  });

  test('names a bad state far from its start', async () => {
    const lines = Array.from({ length: 250 }, (_, i) => `{< ${i === 234 ? 'x' : i} >, 'up}`);
    const failure = await failureOf(read('DIAL', `counterexample(nil, ${lines.join('\n')})`));
    expect(failure.describe()).toMatch(/^saved.txt:235: state 234 does not parse at x/);
  });

  test('is the last of several', async () => {
    const { text } = await printed(
      'DIAL-CHECK',
      'red modelCheck(< 0 >, False) .\nred modelCheck(jammed, False) .',
    );
    const path = await read('DIAL-CHECK', text);
    expect([statesOf(path), path.notes]).toEqual([
      ['jammed'],
      [expect.stringMatching(/holds 2 traces; this is the last/)],
    ]);
  });
});

describe('a path', () => {
  test('is not confused with the labels that follow it', async () => {
    const { text } = await printed('POST', `${POST_COMMANDS.path}\nshow path labels 7 .`, [
      '-batch',
    ]);
    await expectPostRun(text);
  });

  test.each([
    '===[ crl < N > => < s N > if N < 3 = true [label up] . ]===>',
    '===[ crl [up] : < N > => < s N > if N < 3 = true .\n    ]===>',
    '--- up --->',
  ])('may have the step %s', async (step) => {
    const path = await read('DIAL', `state 0, Dial: < 0 >\n${step}\nstate 1, Dial: < 1 >`);
    expect([statesOf(path), path.labels]).toEqual([['< 0 >', '< 1 >'], ['up']]);
  });
});

describe('a Trace term', () => {
  const step = (state: string) =>
    `{${state}, 'Purse, rl 'coin['C:Coin] => 'spent.Coin [label('spend)] .}`;

  test('gets its final state from its last rule', async () => {
    const path = await read('COINS', step("'__['a.Coin, 'coin['b.Coin]]"));
    expect(statesOf(path)).toEqual(['a coin(b)', 'a spent']);
  });

  test('ends at its last listed state if that rule has several results', async () => {
    const path = await read('COINS', step("'__['coin['a.Coin], 'coin['b.Coin]]"));
    expect(path).toMatchObject({
      labels: [],
      notes: [expect.stringMatching(/2 different ones.*state 0/)],
    });
  });

  test('is refused if that rule does not apply', async () => {
    expect((await failureOf(read('COINS', step("'a.Coin")))).message).toMatch(
      /step 1 is not a step/,
    );
  });

  test('is read at a depth of 100,000', async () => {
    const nested = `${"'coin[".repeat(100_000)}'a.Coin${']'.repeat(100_000)}`;
    const { terms } = await specOf('COINS');
    const [trace] = findTraces(
      new SavedText('deep', [step(nested)], { lassos: [], isToken: () => false }),
      terms.resolver,
      true,
    );
    const depths = trace
      .read()
      .states.map((state) => ('term' in state ? subterms(state.term).length : 0));
    expect(depths).toEqual([100_001]);
  });
});

test.each([
  ["counterexample({< 0 >, 'up}\n{< 1", 2, /cut short in state 1/],
  ["counterexample({< 0 >, 'up},\n{< 1 >, 'up}\n\n", 2, /cut short after state 1/],
  ["counterexample({< 0 >, 'up},\n{<\n oops\n >, 'up})", 3, /state 1 does not parse at oops/],
  ["counterexample(nil, {<\n0\n<\njammed\n, 'up})", 3, /state 0 does not parse at </],
  ["counterexample({< 0 >, 'up}, nil)", 1, /no loop/],
  ['counterexample(nil, {< 0 >})', 1, /rule name in state 0/],
  ["counterexample(nil,\n{< 0 > . quit, 'up})", 2, /state 0 does not parse/],
  ['state 0, Dial: < 0 >\n===[ crl < N', 2, /cut short in the rule after state 0/],
  ['state 0, Dial: < 0 >\n===[ rl a => b . ]===>\n', 2, /cut short before state 1/],
  ['state 0, Dial: < 0 >\n===[ rl a => b . ]===>\nstate 1, Dial: < 1', 3, /state 1 does not parse/],
  ['state 0, Dial: < 0 >\nstate 1, Dial: < 1 >', 2, /rule after state 0 is missing/],
  ['state 0, Dial: < 0 >\narc 0 ===> state 1 (rl a => b .)', 2, /search graph/],
  ['>\nstate 4, Dial: < 0 >', 2, /state 0, is missing/],
  [
    "{'<_>['0.Zero], 'Dial, rl 'jammed.Dial => 'jammed.Dial [none] .}\n{'<_>['0.Ze",
    2,
    /cut short in state 1/,
  ],
  ["{'<_>[\n'one.Nat], 'Dial, rl", 2, /in state 0, the module has no constant one/],
  ['<?xml version="1.0"?>\n<maudeml>\n<result ', 3, /cut short.*no <\/maudeml>/],
  ['<maudeml>\n<result>\n</maudeml>', 3, /XML log is malformed/],
  ['Maude> quit\nBye.', undefined, /saved.txt holds no trace/],
  [' \n', undefined, /saved.txt is empty/],
])('%j is refused at line %s', async (text, line, message) => {
  const failure = await failureOf(read('DIAL-CHECK', text));
  expect([failure.code, failure.location?.line, failure.message]).toEqual([
    'bad-input',
    line,
    expect.stringMatching(message),
  ]);
});

test.each([`'a ***(`, `'a) . reduce (1`, '&quot;open'])(
  'the literal %s in an XML log never reaches Maude',
  async (literal) => {
    const { xml } = await printed('POST', POST_COMMANDS.counterexample);
    const damaged = xml.replaceAll(
      literal.startsWith("'") ? /op="'a`\(b"/g : /op="&quot;[^"]*"/g,
      `op="${literal}"`,
    );
    expect((await failureOf(read('POST', damaged))).message).toMatch(
      /in state 0, (.* is not a token|the module has no constant "open)/,
    );
    await expectPostRun(xml);
  },
);

test.each([
  'reduce modelCheck(< 0 >, <> at(1)) .',
  "reduce in META-LEVEL : metaSearchPath(upModule('DIAL, false), 'jammed.Dial, 'D:Dial, nil, '+, 1, 0) .",
  "reduce in META-LEVEL : metaSearchPath(upModule('DIAL, false), 'jammed.Dial, 'D:Dial, nil, '*, 1, 0) .",
])('there is nothing to slice in the answer to %s', async (command) => {
  const { text } = await printed('DIAL-CHECK', command);
  expect((await failureOf(read('DIAL-CHECK', text))).code).toBe('nothing-to-slice');
});
