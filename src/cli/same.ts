import type { CommandModule } from 'yargs';

export const sameCommand: CommandModule = { command: 'same', handler: () => undefined };
