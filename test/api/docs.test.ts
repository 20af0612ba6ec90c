import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { ROOT } from '../support/cli.js';
import { folderWith } from '../support/maude.js';

const read = (path: string): string => readFileSync(join(ROOT, path), 'utf8');

const blocksOf = (page: string, language: string): string[] =>
  read(page).match(new RegExp(`(?<=^\`\`\`${language}\\n)[^]*?(?=^\`\`\`)`, 'gm')) ?? [];

const LEDGER = { 'ledger.maude': read('maude/examples/ledger.maude') };

describe('docs/library.md', () => {
  test.each(blocksOf('docs/library.md', 'js'))('example %# prints what it says', (code) => {
    const cwd = folderWith({ ...LEDGER, 'example.mjs': code });
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/maude-slice'));
    const env = { ...process.env, FORCE_COLOR: undefined };
    const output = execFileSync(process.execPath, ['example.mjs'], { cwd, env, encoding: 'utf8' });
    expect(output.trimEnd().split('\n')).toEqual(code.match(/(?<=\/\/ => ).*/g));
  });
});
