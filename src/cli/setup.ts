import type { CommandModule } from 'yargs';
import { setUpMaude } from '../maude/process/install.js';

export const setupCommand: CommandModule = {
  command: 'setup',
  describe: 'Find or install Maude, and say what was found',
  builder: (yargs) =>
    yargs
      .option('maude', {
        type: 'string',
        requiresArg: true,
        describe: 'The Maude program to try',
      })
      .option('upgrade', {
        type: 'boolean',
        describe: 'Install a newer Maude than the one that is found',
      }),
  handler: async ({ maude, upgrade }) => {
    const { path, version, installed } = await setUpMaude({
      maude: typeof maude === 'string' ? maude : undefined,
      upgrade: Boolean(upgrade),
      log: (line) => console.error(line),
    });
    console.log(`${installed ? 'Installed' : 'Found'} Maude ${version} at ${path}`);
  },
};
