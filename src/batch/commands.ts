import { resolve } from 'node:path';
import { isRun, queryOf } from '../source/commands.js';
import { Definitions } from '../source/definitions.js';
import { FIRST_MODULE, type Program, type Unit } from '../source/loader.js';
import { failureOf, taskOf, type Job, type Settings } from './job.js';

/** A command of a file as a job, with the place that tells it from every other. */
export interface CommandJob {
  readonly place: string;
  readonly job: Job;
}

/** A job for each command that Maude would run on loading the file. */
export function commandJobs(program: Program, settings: Settings): CommandJob[] {
  const wanted = program.commands.filter(
    (command) =>
      isRun(command) && (!settings.module || settings.module === (command.module ?? FIRST_MODULE)),
  );
  const definitions = new Definitions(program);
  return wanted.map((command) => {
    const { file, line } = command.location;
    const name = `${file}:${line}`;
    const place = `${resolve(file)}:${line} ${command.module}`;
    try {
      const query = queryOf(command);
      const module = command.module ?? FIRST_MODULE;
      const used = definitions.usedBy(module);
      const { partsBefore } = command;
      const later = program.parts.some((part, i) => i >= partsBefore && used.has(part as Unit));
      const task = taskOf(program.file, query, { ...settings, module });
      return { place, job: { name, task: later ? { ...task, parts: partsBefore } : task } };
    } catch (error) {
      return { place, job: { name, error: failureOf(error) } };
    }
  });
}
