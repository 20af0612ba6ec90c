import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { parseState, type SliceOptions } from '../api/criteria.js';
import { SliceError } from '../errors.js';
import { DRIVER_CHOICES, type DriverChoice } from '../maude/driver/choose.js';
import type { Guards } from '../slice/backward/backward.js';
import { moduleNamedBy, queryOf, readCommand } from '../source/commands.js';
import { SourceFile } from '../source/source-file.js';
import type { Query } from '../trace/query.js';
import {
  failureOf,
  refuseNewer,
  taskOf,
  withFormula,
  type Job,
  type Settings,
  type Task,
} from './job.js';

export const MANIFEST_VERSION = 1;

interface Fields {
  readonly name?: string;
  readonly file?: string;
  readonly module?: string;
  readonly command?: Query['command'];
  readonly run?: string;
  readonly term?: string;
  readonly steps?: number;
  readonly gas?: number;
  readonly strategy?: string;
  readonly pattern?: string;
  readonly suchThat?: string;
  readonly arrow?: string | 1;
  readonly depth?: number;
  readonly solution?: number;
  readonly formula?: string;
  readonly shortest?: boolean;
  readonly saved?: string;
  readonly observe?: string | string[];
  readonly at?: string | string[];
  readonly state?: SliceOptions['state'];
  readonly guards?: Guards;
  readonly origins?: boolean;
  readonly verify?: boolean;
  readonly lenient?: boolean;
  readonly driver?: DriverChoice;
  readonly timeout?: number;
  readonly maxSteps?: number;
  readonly maxTrace?: number;
  readonly maxMemory?: number;
  readonly budget?: number;
}

type Field = keyof Fields;
type Type = readonly [description: string, fits: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string' && value.trim() !== '';
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
function isStates(value: unknown): boolean {
  const states: unknown[] = [value].flat();
  try {
    return (
      states.length > 0 &&
      states.every((s) => isCount(s) || (isText(s) && parseState(String(s)) !== undefined))
    );
  } catch {
    return false;
  }
}
const oneOf = (...values: readonly string[]): Type => [
  `one of ${values.map((value) => `"${value}"`).join(', ')}`,
  (value) => typeof value !== 'object' && values.includes(String(value)),
];

const TEXT: Type = ['a string that is not empty', isText];
const TEXTS: Type = ['a string or a list of strings', (value) => [value].flat().every(isText)];
const COUNT: Type = ['a whole number', isCount];
const FLAG: Type = ['true or false', (value) => typeof value === 'boolean'];
const LIMIT: Type = ['a positive number', (value) => typeof value === 'number' && value > 0];

/** The fields that each command must have, and those that it may have. */
const COMMANDS: Readonly<Record<Query['command'], readonly [Field[], Field[]]>> = {
  reduce: [['term'], []],
  rewrite: [['term'], ['steps', 'formula']],
  search: [
    ['term', 'pattern'],
    ['suchThat', 'arrow', 'depth', 'solution', 'formula'],
  ],
  frewrite: [['term'], ['steps', 'gas', 'formula']],
  erewrite: [['term'], ['steps', 'gas', 'formula']],
  srewrite: [
    ['term', 'strategy'],
    ['solution', 'formula'],
  ],
  dsrewrite: [
    ['term', 'strategy'],
    ['solution', 'formula'],
  ],
  check: [['term', 'formula'], ['shortest']],
  trace: [['saved'], ['formula']],
};
const QUERY_FIELDS = new Set<string>(Object.values(COMMANDS).flat(2));

const TYPES: Readonly<Record<Field, Type>> = {
  name: TEXT,
  file: TEXT,
  module: TEXT,
  command: oneOf(...Object.keys(COMMANDS)),
  run: TEXT,
  term: TEXT,
  steps: COUNT,
  gas: COUNT,
  strategy: TEXT,
  pattern: TEXT,
  suchThat: TEXT,
  arrow: oneOf('*', '+', '1', '!'),
  depth: COUNT,
  solution: COUNT,
  formula: TEXT,
  shortest: FLAG,
  saved: TEXT,
  observe: TEXTS,
  at: TEXTS,
  state: [
    'a whole number, a range such as "4-8", "failure" or "all", or a list of these',
    isStates,
  ],
  guards: oneOf('symbolic', 'concrete'),
  origins: FLAG,
  verify: FLAG,
  lenient: FLAG,
  driver: oneOf(...DRIVER_CHOICES),
  timeout: LIMIT,
  maxSteps: LIMIT,
  maxTrace: LIMIT,
  maxMemory: LIMIT,
  budget: LIMIT,
};

export const looksLikeManifest = (file: string, text: string): boolean =>
  /\.json$/i.test(file) || /^\s*(\[\s*)?\{\s*"/.test(text);

/** The jobs of a manifest. A fault in one job fails that job; any other refuses the manifest. */
export function manifestJobs(file: string, text: string, settings: Settings): Job[] {
  const name = file === '-' ? 'standard input' : file;
  const refuse = (cause: string, hint?: string): SliceError =>
    new SliceError('bad-input', `${name}: ${cause}`, { hint });
  const form = `a manifest is {"version": ${MANIFEST_VERSION}, "defaults": {...}, "jobs": [...]}`;
  const manifest = parseJson(name, text);
  if (!isObject(manifest)) throw refuse('this is not a manifest', form);
  const { version, defaults = {}, jobs, ...others } = manifest;
  refuseNewer(name, 'manifest', version, MANIFEST_VERSION);
  if (version !== MANIFEST_VERSION)
    throw refuse(`"version" must be the number ${MANIFEST_VERSION}`, form);
  if (!Array.isArray(jobs)) throw refuse('"jobs" must be a list', form);
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) throw refuse(`there is no field "${unknown}"`, form);
  const shared = fieldsOf(defaults, `${name}: "defaults"`);
  if (shared.name !== undefined) throw refuse('"defaults" cannot have a name');

  const prefix = file === '-' ? 'job' : basename(file).replace(/\.json$/i, '');
  const read = jobs.map((entry: unknown, i): Job => {
    const label = isObject(entry) && isText(entry.name) ? String(entry.name) : `${prefix}-${i + 1}`;
    const where = `job ${i + 1} of ${name}`;
    try {
      const own = spelledOut(fieldsOf(entry, where), shared, where);
      return { name: label, task: readTask(own, shared, settings, dirname(file), where) };
    } catch (error) {
      return { name: label, error: failureOf(error) };
    }
  });
  return withFormula(read, shared.formula);
}

function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.trim() === '') throw new SliceError('bad-input', `${name} is empty`);
    const { message } = error as SyntaxError;
    const cause = message.replace(/ in JSON at position .*/, '').replace(/\s+/g, ' ');
    const offset = /end of JSON/.test(message) ? text.length : /position (\d+)/.exec(message)?.[1];
    const hint = /escaped/.test(message) ? 'in JSON a backslash is doubled: /\\\\' : undefined;
    if (offset === undefined) throw new SliceError('bad-input', `${name} is not JSON: ${cause}`);
    const at = Math.min(Number(offset), text.trimEnd().length);
    throw new SourceFile(name, text).errorAt(at, `the manifest is not JSON: ${cause}`, hint);
  }
}

/** Checks each field's type. A null, as programs write for a missing value, is no field. */
function fieldsOf(entry: unknown, where: string): Fields {
  if (!isObject(entry)) throw new SliceError('bad-input', `${where} must be an object`);
  const given = Object.entries(entry).filter(([, value]) => value !== null);
  for (const [field, value] of given) {
    if (!Object.hasOwn(TYPES, field)) {
      throw new SliceError('bad-input', `${where}: there is no field "${field}"`, {
        hint: `the fields are ${Object.keys(TYPES).join(', ')}`,
      });
    }
    const [description, fits] = TYPES[field as Field];
    if (!fits(value))
      throw new SliceError('bad-input', `${where}: "${field}" must be ${description}`);
  }
  return Object.fromEntries(given);
}

/** Spells out `run`, a command as Maude takes it, as the fields that say the same. */
function spelledOut({ run, ...own }: Fields, shared: Fields, where: string): Fields {
  const text = run ?? (own.command ? undefined : shared.run);
  if (text === undefined) return own;
  const command = readCommand(text);
  const query = queryOf(command);
  const twice = Object.keys(query).find((field) => field in own);
  if (twice) throw new SliceError('bad-input', `${where}: "run" leaves no room for "${twice}"`);
  return { ...own, ...query, module: moduleNamedBy(command) ?? own.module ?? shared.module };
}

function readTask(
  own: Fields,
  shared: Fields,
  settings: Settings,
  folder: string,
  where: string,
): Task {
  const fields: Fields = { formula: settings.formula, ...shared, ...own };
  const need = <F extends Field>(field: F): NonNullable<Fields[F]> => {
    const value = fields[field];
    if (value === undefined) throw new SliceError('bad-input', `${where} has no "${field}"`);
    return value;
  };
  const [file, command] = [need('file'), need('command')];
  const [required, optional] = COMMANDS[command];
  const allowed = [...required, ...optional];
  const stray = (Object.keys(own) as Field[]).find(
    (field) => QUERY_FIELDS.has(field) && !allowed.includes(field),
  );
  if (stray) throw new SliceError('bad-input', `${where}: ${command} takes no "${stray}"`);
  required.forEach(need);
  const written = {
    ...fields,
    formula: command === 'check' || command === 'trace' ? fields.formula : own.formula,
    arrow: fields.arrow?.toString(),
    saved: fields.saved && pathIn(folder, fields.saved),
  };
  const query = { command, ...Object.fromEntries(allowed.map((f) => [f, written[f]])) } as Query;

  // Criteria add up, so the nearest that are given replace the others as a whole.
  const { observe, at } = [own, shared].find((f) => f.observe ?? f.at) ?? settings.slice;
  const { slice, limits } = settings;
  return taskOf(pathIn(folder, file), query, {
    module: fields.module ?? settings.module,
    slice: {
      observe,
      at,
      state: fields.state ?? slice.state,
      guards: fields.guards ?? slice.guards,
      origins: (fields.origins ?? slice.origins) || undefined,
    },
    report: settings.report,
    verify: fields.verify ?? settings.verify,
    limits: {
      seconds: fields.timeout ?? limits.seconds,
      steps: fields.maxSteps ?? limits.steps,
      traceMegabytes: fields.maxTrace ?? limits.traceMegabytes,
      memoryMegabytes: fields.maxMemory ?? limits.memoryMegabytes,
      budget: fields.budget ?? limits.budget,
    },
    lenient: (fields.lenient ?? settings.lenient) || undefined,
    driver: fields.driver ?? settings.driver,
    shortest: settings.shortest,
  });
}

/** A path from the manifest's folder. It may be spelled for Windows, or with macOS's split accents. */
function pathIn(folder: string, path: string): string {
  const slashed = path.replaceAll('\\', '/');
  const spellings = [path, slashed, slashed.normalize('NFC'), slashed.normalize('NFD')].map(
    (spelling) => (isAbsolute(spelling) ? spelling : join(folder, spelling)),
  );
  const found = spellings.find((spelling) => existsSync(spelling)) ?? spellings[0];
  return found === '-' ? './-' : found;
}
