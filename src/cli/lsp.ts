import { createRequire } from 'node:module';
import type { CommandModule } from 'yargs';
import { serveJob } from '../editor/job.js';
import type { serve } from '../editor/server.js';

export const lspCommand: CommandModule = {
  command: 'lsp',
  describe: 'Be a language server for an editor, on standard input and output',
  // Editors add flags of their own, such as --stdio.
  builder: (yargs) => yargs.strict(false),
  handler: ({ job }) => {
    if (job && process.send) return serveJob();
    // The server is a bundle of its own, so that the other commands do not wait for it to load.
    const server = createRequire(import.meta.url)('./server.cjs') as { serve: typeof serve };
    server.serve(process.argv[1]);
  },
};
