// The real editor for the extension's test: code-server, which is VS Code in a browser.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const prefix = join(
  process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
  'maude-slice/code-server',
);
const installed = join(prefix, 'bin/code-server');

/** Sets CODE_SERVER_BIN if there is a code-server. CI installs one where it has micromamba. */
export function setUpCodeServer() {
  if (process.env.CODE_SERVER_BIN) return;
  if (!existsSync(installed) && process.env.INSTALL_CODE_SERVER) {
    const args = [
      'create',
      '--yes',
      '--quiet',
      '--prefix',
      prefix,
      '-c',
      'conda-forge',
      'code-server',
    ];
    spawnSync('micromamba', args, { stdio: ['ignore', 2, 2] });
  }
  if (existsSync(installed)) process.env.CODE_SERVER_BIN = installed;
  else {
    const advice = 'Set CODE_SERVER_BIN, or INSTALL_CODE_SERVER=1 to get it with micromamba.';
    // Said last, where it is seen.
    process.on('exit', () =>
      console.error(`The test in a real editor was skipped: it needs code-server. ${advice}`),
    );
  }
}
