import { beforeAll, describe, expect, test } from '@jest/globals';
import { readSaved } from '../../../src/maude/saved/read-saved.js';
import { failureOf, specOf, statesOf } from '../driver/models.js';
import { POST_COMMANDS, printed } from './printed.js';

const read = async (module: string, text: string) =>
  readSaved(await specOf(module), text, 'saved.txt');

async function runIn(module: string, text: string): Promise<unknown> {
  const { locations: _, ...path } = await read(module, text);
  return { ...path, states: statesOf(path) };
}

const behind = (margin: (i: number) => string) => (text: string) =>
  text
    .split('\n')
    .map((line, i) => margin(i) + line)
    .join('\n');
const quoted = behind(() => '> ');
const PROSE = 'So the office fills up (I think; see above.\n\nIt\'s "odd\nThanks, Ann';

const PASTINGS: Record<string, (text: string) => string> = {
  'a block comment': (text) => `mod M is endm\n***(\n${text}\n)\nred 1 + 1 .`,
  'a block comment with no lines of its own': (text) => `---( ${text} )\nmod M is endm`,
  'line comments': (text) => `mod M is\n${behind(() => '  --- ')(text)}\n  --- Odd.\nendm`,
  'line comments that lose their last blank': (t) => behind(() => '*** ')(t).replace(/ +$/gm, ''),
  'a Markdown fence': (text) => `Steps:\n\`\`\`maude\n${text}\n\`\`\`\n${PROSE}`,
  'a fence in a list': (text) => `1. Steps:\n${behind(() => '   ')(`~~~\n${text}\n~~~`)}\n2. No`,
  'an indented mail': (text) => `Hi,\n\n${behind(() => '    ')(text)}\n${PROSE}`,
  'a mail with tabs': (text) => `Hi,\n\n${behind(() => '\t')(text)}\n\n${PROSE}`,
  'a mail with no-break spaces': (text) => text.replace(/^ +/gm, (s) => '\u00a0'.repeat(s.length)),
  'a web page, with no-break spaces in its strings too': (text) => text.replaceAll(' ', '\u00a0'),
  'a mail that is quoted twice': (text) => `Ann wrote:\n${quoted(quoted(text))}\n\n${PROSE}`,
  'running text': (text) => `I get: ${text}\n${PROSE}`,
  'a CI log': (text) =>
    behind((i) => `test\tRun\t2030-01-02T10:00:${i + 5}.123Z `)(`${text}\n##[endgroup]`),
  'a log with elapsed times': behind((i) => `[${String(i * 7.5 + 0.25).padStart(7)}s] `),
  'numbered lines': behind((i) => `${String(i + 8).padStart(6)}\t`),
  'the debugger': (text) => `Debug(1)> Debug(12)> ${text}\nDebug(1)> where .`,
};

describe.each(Object.entries(POST_COMMANDS))('a pasted %s', (_, command) => {
  const saved = { bare: '', terminal: '', xml: '' };
  let clean: unknown;
  beforeAll(async () => {
    const { text, xml } = await printed('POST', command, ['-interactive', '-no-ansi-color']);
    const bare = text
      .slice(text.search(/(?<=result \S+:\s+)(counterexample|\{)|state 0, /))
      .replace(/\s*(Maude> )?Bye\.$/, '');
    Object.assign(saved, { bare, terminal: text, xml: xml.trimEnd() });
    clean = await runIn('POST', text);
  });

  test.each(Object.entries(PASTINGS))('in %s is the same run', async (_, paste) => {
    for (const text of Object.values(saved))
      expect(await runIn('POST', paste(text))).toEqual(clean);
  });

  test('in an XML log without its commands is the same run', async () => {
    const { xml } = await printed('POST', `set show command off .\n${command}`);
    expect(await runIn('POST', xml)).toEqual(clean);
  });
});

const LASSO = "counterexample({< 0 >, 'up},\n{< 1 >, 'up}\n{< 2 >, 'up}\n{< 3 >, 'back})";
const step = '===[ crl [up] : < N > => < s N > if N < 3 = true . ]===>';
const PATH = `state 0, Dial: < 0 >\n${step}\nstate 1, Dial: < 1 >`;

test.each([
  "--- it's {one} (of two",
  '*** (a) comes first',
  '***( over\ntwo (2) lines )',
  '// here',
  '<-- here',
])('the remark %j in a trace is passed over', async (remark) => {
  for (const text of [LASSO, PATH]) {
    const remarked = `${text.replaceAll('\n', `  ${remark}\n`)} ${remark}`;
    expect(await runIn('DIAL', remarked)).toEqual(await runIn('DIAL', text));
  }
});

test('curly quotes are read as plain ones', async () => {
  expect(await runIn('DIAL', LASSO.replaceAll("'", '’'))).toEqual(await runIn('DIAL', LASSO));
});

test('a witness is read as a counterexample is', async () => {
  const witness = `result ModelCheck+Result: ${LASSO.replace('counterexample', 'witness')}`;
  expect(await runIn('DIAL', witness)).toEqual(await runIn('DIAL', LASSO));
});

test('an equation about counterexamples is no trace', async () => {
  const text = `***(\n${PATH}\n)\nfmod F is\n  eq first(counterexample({S, R} L, M)) = S .\nendfm`;
  expect(await runIn('DIAL', text)).toEqual(await runIn('DIAL', PATH));
});

test('an error behind a margin names the line of the file', async () => {
  const text = `Ann wrote:\n${quoted(LASSO.replace('< 2 >', '< two >'))}`;
  expect((await failureOf(read('DIAL', text))).describe()).toMatch(
    /^saved.txt:4: state 2 does not parse at two/,
  );
});

test('a damaged last state is not mistaken for the text after a path', async () => {
  const failure = await failureOf(read('DIAL', `${PATH}\n    < oops >\nThanks`));
  expect(failure.describe()).toMatch(/^saved.txt:4: state 1 does not parse/);
});
