import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { cliOutput, ROOT } from '../support/cli.js';
import { folderWith } from '../support/maude.js';

const read = (path: string): string => readFileSync(join(ROOT, path), 'utf8');

/** The commands in a page's console blocks, each with the output that the page shows. */
const examplesIn = (page: string): [string, string][] =>
  Array.from(
    read(page).matchAll(/```console\n\$ maude-slice ((?:.*\\\n)*.*)\n([^]*?)```/g),
    ([, command, output]) => [command.replace(/\\\n\s*/g, ''), output],
  );

/** Runs a command as a shell would, with its quotes and a final `| head -N`. */
async function outputOf(command: string, cwd: string): Promise<string> {
  const [, words, lines] = /^(.*?)(?: \| head -(\d+))?$/.exec(command) as RegExpExecArray;
  const args = (words.match(/'[^']*'|\S+/g) ?? []).map((word) => word.replace(/^'|'$/g, ''));
  const output = await cliOutput(args, { cwd });
  return lines ? `${output.split('\n').slice(0, Number(lines)).join('\n')}\n` : output;
}

test.each([...examplesIn('docs/values.md'), ...examplesIn('docs/why-not.md')])(
  '%s prints what the manual shows',
  async (command, shown) => {
    const [file] = /\w+\.maude/.exec(command) as RegExpExecArray;
    const cwd = folderWith({ [file]: read(`maude/examples/${file}`) });
    expect(await outputOf(command, cwd)).toBe(shown);
  },
);

test('the README shows real output', async () => {
  const [[command, shown]] = examplesIn('README.md');
  expect(await outputOf(command, ROOT)).toBe(shown);
});

test('the worked example shows real output, with the faulty step on its first screen', async () => {
  const examples = examplesIn('docs/webmail.md');
  for (const [command, shown] of examples) expect(await outputOf(command, ROOT)).toBe(shown);
  expect(examples[0][1].split('\n').slice(0, 24).join('\n')).toMatch(
    / back +web.maude:69 +alice tab 1 +page: loading → administration/,
  );
});
