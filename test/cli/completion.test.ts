import { execFileSync, spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { cliFailure, cliOutput } from '../support/cli.js';
import { folderWith } from '../support/maude.js';

const scripts = { bash: '', zsh: '' };

beforeAll(async () => {
  scripts.bash = await cliOutput(['completion', 'bash']);
  scripts.zsh = await cliOutput(['completion', 'zsh']);
});

const folder = (): string =>
  folderWith({
    'bank.maude': '',
    'run.txt': '',
    'script.bash': scripts.bash,
    'script.zsh': scripts.zsh,
  });

/** What bash offers at the end of a line, which it splits as readline does. */
function bashOffers(line: string): string[] {
  const words = [
    ...(line.match(/'[^']*'|[=:]|[^\s=:]+/g) ?? []),
    ...(line.endsWith(' ') ? [''] : []),
  ];
  const driver = `source script.bash; COMP_LINE=$1; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
    $(complete -p maude-slice | cut -d' ' -f3); printf '%s\\n' "\${COMPREPLY[@]}"`;
  const output = execFileSync('bash', ['-c', driver, 'bash', line, ...words], { cwd: folder() });
  return String(output).split('\n').filter(Boolean).sort();
}

/** What an interactive zsh makes of a line when Tab is pressed. */
function zshCompletes(line: string): string {
  const driver = `zmodload zsh/zpty; zpty shell zsh -fi
    zpty -w shell 'autoload compinit; compinit -uD; source ./script.zsh; show() { print -r "<""<$BUFFER>"">"; exit }; zle -N show; bindkey "^T" show; print rea""dy'
    zpty -r shell out '*ready*'; zpty -wn shell "$1"$'\\t\\C-t'; zpty -r shell out '*>>*'; print -r -- "$out"`;
  const output = execFileSync('zsh', ['-fc', driver, 'zsh', line], {
    cwd: folder(),
    timeout: 60_000,
  });
  return /<<(.*)>>/.exec(String(output))?.[1].trim() ?? String(output);
}

const CASES: [string, string[]][] = [
  ['rew', ['rewrite']],
  ['rewrite ba', ['bank.maude']],
  ['red ba', ['bank.maude']],
  ['rewrite bank.maude ba', []],
  ['rewrite --steps 3 ba', ['bank.maude']],
  ['rewrite --summary ba', ['bank.maude']],
  ['rewrite --at=4:1.2 ba', ['bank.maude']],
  ["search bank.maude 'a b' c --such", ['--such-that']],
  ['reduce bank.maude t --such', []],
  ['check bank.maude t f --format j', ['json']],
  ['check bank.maude t f --format=d', ['dot']],
  ['rewrite bank.maude t --program-slice ru', ['run.txt']],
  ['trace bank.maude ru', ['run.txt']],
  ['batch bank.maude bank.maude ru', ['run.txt']],
  ['theory pr', ['proof']],
  ['completion z', ['zsh']],
];

describe('bash', () => {
  test.each(CASES)('%s offers %j', (line, offers) => {
    expect(bashOffers(`maude-slice ${line}`)).toEqual(offers);
  });

  test('offers a star as a choice, not the files that it matches', () => {
    expect(bashOffers('maude-slice search f t p --arrow ')).toEqual(['1', '\\!', '\\*', '\\+']);
  });

  test('offers the commands and flags that the help lists', async () => {
    const commands = (await cliOutput(['--help'])).match(/(?<=^ {2}maude-slice )[a-z]+/gm) ?? [];
    expect(bashOffers('maude-slice ')).toEqual(['--help', '--version', ...commands].sort());
    for (const command of ['search', 'batch']) {
      const flags =
        (await cliOutput([command, '--help'])).match(/(?<=^ +(-h, )?)--[a-z-]+/gm) ?? [];
      const own = [...new Set(flags)].filter((flag) => flag !== '--version');
      expect(bashOffers(`maude-slice ${command} --`)).toEqual(own.sort());
    }
  });
});

const hasZsh = spawnSync('zsh', ['--version']).status === 0;
if (!hasZsh) console.warn('zsh is not on PATH, so its completion is not tested');

(hasZsh ? describe : describe.skip)('zsh', () => {
  test.each(CASES)('%s completes to %j', (line, [offer]) => {
    const completed = offer ? line.replace(/[^ =]+$/, offer) : line;
    expect(zshCompletes(`maude-slice ${line}`).replace(/=$/, '')).toBe(`maude-slice ${completed}`);
  });
});

test('another shell is refused', async () => {
  expect(await cliFailure(2, ['completion', 'fish'])).toMatch(/bash.*zsh/);
});
