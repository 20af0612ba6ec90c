import type { CommandModule } from 'yargs';
import { setUpMaude } from '../maude/process/install.js';

export const setupCommand: CommandModule = {
  command: 'setup',
  describe: 'Find or install Maude, and say what was found',
  builder: (yargs) =>
    yargs.option('maude', {
      type: 'string',
      requiresArg: true,
      describe: 'The Maude program to try',
    }),
  handler: async ({ maude }) => {
    const { path, version, installed } = await setUpMaude({
      maude: typeof maude === 'string' ? maude : undefined,
      log: (line) => console.error(line),
    });
    console.log(`${installed ? 'Installed' : 'Found'} Maude ${version} at ${path}`);
  },
};
