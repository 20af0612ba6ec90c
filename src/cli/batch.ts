import type { CommandModule } from 'yargs';

export const batchCommand: CommandModule = { command: 'batch', handler: () => undefined };
