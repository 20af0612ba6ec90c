import type { Argv, CommandModule, Options } from 'yargs';
import { bashScript, zshScript, type Command, type Slot } from './completion-scripts.js';

/** The arguments and flags whose values are paths. */
const PATHS = /^(file|saved|first|second|inputs|output|out|program-slice|maude)$/;

const HELP: Slot = { name: 'help', description: 'Show help', takes: undefined };

function slotOf(name: string, options: Options = {}, positional = false): Slot {
  const { choices, type, describe = '' } = options;
  const takes = choices?.map(String) ?? (PATHS.test(name) ? 'path' : 'text');
  return {
    name,
    description: describe || name,
    takes: type === 'boolean' && !positional ? undefined : takes,
  };
}

/** Runs a command's own builder on a stand-in for yargs, so that the scripts cannot fall behind it. */
export function outline({ command, aliases = [], describe, builder }: CommandModule): Command {
  const declared = { option: new Map<string, Options>(), positional: new Map<string, Options>() };
  const recorder: Argv = new Proxy({} as Argv, {
    get: (_, method) => (name: string, options: Options) => {
      if (method === 'option' || method === 'positional') declared[method].set(name, options);
      return recorder;
    },
  });
  if (typeof builder === 'function') void builder(recorder);
  const [name, ...words] = String(command).split(' ');
  return {
    names: [name, ...[aliases].flat()],
    description: String(describe),
    positionals: words
      .map((word) => word.replace(/[<>[\].]/g, ''))
      .map((word) => slotOf(word, declared.positional.get(word), true)),
    variadic: words.some((word) => word.includes('..')),
    flags: [...[...declared.option].map(([flag, options]) => slotOf(flag, options)), HELP],
  };
}

export function completionCommand(others: readonly CommandModule[]): CommandModule {
  const self: CommandModule = {
    command: 'completion <shell>',
    describe: 'Print a script that makes the shell complete commands, flags and files',
    builder: (yargs) =>
      yargs
        .positional('shell', { choices: ['bash', 'zsh'], describe: 'The shell' })
        .example('source <($0 completion bash)', 'In ~/.bashrc')
        .example('source <($0 completion zsh)', 'In ~/.zshrc, after compinit'),
    handler: ({ shell }) => {
      const commands = [...others, self].filter(({ describe }) => describe).map(outline);
      process.stdout.write((shell === 'zsh' ? zshScript : bashScript)(commands));
    },
  };
  return self;
}
