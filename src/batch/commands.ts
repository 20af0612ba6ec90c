import { resolve } from 'node:path';
import type { SourceLocation } from '../errors.js';
import { isRun, moduleNamedBy, queryOf, type CommandText } from '../source/commands.js';
import { Definitions } from '../source/definitions.js';
import { commandsIn } from '../source/file-commands.js';
import { FIRST_MODULE, type Program, type Unit } from '../source/loader.js';
import { failureOf, taskOf, type Job, type Settings, type Task } from './job.js';
import type { Sources } from './sources.js';

/** A command of a file as a job, with the place that tells it from every other. */
export interface CommandJob {
  readonly place: string;
  readonly job: Job;
}

interface Located extends CommandText {
  readonly location: SourceLocation;
  readonly module: string | undefined;
}

/** `loading` says how much of `file` the command sees. */
function jobOf(
  file: string,
  command: Located,
  settings: Settings,
  loading: (module: string) => Pick<Task, 'parts' | 'line'>,
): CommandJob[] {
  const { location, module = FIRST_MODULE } = command;
  if (settings.module && settings.module !== module) return [];
  const name = `${location.file}:${location.line}`;
  const place = `${resolve(location.file)}:${location.line} ${module}`;
  try {
    const task = { ...taskOf(file, queryOf(command), { ...settings, module }), ...loading(module) };
    return [{ place, job: { name, task } }];
  } catch (error) {
    return [{ place, job: { name, error: failureOf(error) } }];
  }
}

/** A job for each command that Maude would run on loading the file. */
export function commandJobs(program: Program, settings: Settings): CommandJob[] {
  const definitions = new Definitions(program);
  return program.commands.filter(isRun).flatMap((command) =>
    jobOf(program.file, command, settings, (module) => {
      const used = definitions.usedBy(module);
      const { partsBefore } = command;
      const later = program.parts.some((part, i) => i >= partsBefore && used.has(part as Unit));
      return { parts: later ? partsBefore : undefined };
    }),
  );
}

/** A job for each command after the file's own `eof` or `quit`. */
export async function jobsAfterEnd(
  { file, files: [source], commands }: Program,
  settings: Settings,
  sources: Sources,
): Promise<CommandJob[]> {
  const own = commands.filter(({ location }) => location.file === source.path);
  const reached = new Set(own.map(({ location }) => location.line));
  const jobs: CommandJob[] = [];
  for (const command of commandsIn(source)) {
    const location = source.locate(command.start);
    const { line } = location;
    if (reached.has(line)) continue;
    const module = moduleNamedBy(command) ?? (await sources.program(file, line)).current;
    jobs.push(...jobOf(file, { ...command, location, module }, settings, () => ({ line })));
  }
  return jobs;
}
