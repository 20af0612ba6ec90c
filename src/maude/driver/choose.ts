import { SliceError } from '../../errors.js';
import type { Session } from '../session/session.js';
import type { Specification } from '../session/specification.js';
import { CommandDriver } from './commands.js';
import type { Driver, DriverName } from './driver.js';
import { compareCopy, listCopy, whyNotRepresentable } from './exactness.js';
import { loadMetaLevel, MetaDriver, type MetaLevel } from './meta.js';

/** `auto` is `meta` wherever that gives Maude's own answer. */
export type DriverChoice = 'auto' | DriverName;

export const DRIVER_CHOICES: readonly DriverChoice[] = ['auto', 'meta', 'commands'];

const chosen = new WeakMap<Specification, { choice: DriverChoice; driver: Driver }>();
/** The jobs of a batch share a session, which need find out only once. A text says why not. */
const levels = new WeakMap<Session, { module: string; level: Promise<MetaLevel | string> }>();
const asked = new WeakMap<Session, Questions>();

/** What Maude must say before the meta-level can be chosen for a module. */
interface Questions {
  readonly module: string;
  readonly copy: Promise<string>;
  readonly level: ReturnType<typeof loadMetaLevel>;
}

/** Asks at once, so that Maude can answer while we read the module's statements. */
export function askAboutMetaLevel(session: Session): Questions {
  const { module } = session;
  const known = asked.get(session);
  if (known?.module === module) return known;
  const questions = { module, copy: listCopy(session), level: loadMetaLevel(session) };
  // Whoever needs the answer will hear of a failure.
  questions.level.catch(() => undefined);
  asked.set(session, questions);
  return questions;
}

/** The driver that was chosen for the specification's run; until then, the commands. */
export function driverOf(spec: Specification): Driver {
  return chosen.get(spec)?.driver ?? new CommandDriver(spec);
}

/** Settles the driver of the specification's run. */
export async function chooseDriver(
  spec: Specification,
  choice: DriverChoice = 'auto',
): Promise<void> {
  if (!DRIVER_CHOICES.includes(choice))
    throw new SliceError('bad-input', `the driver must be one of ${DRIVER_CHOICES.join(', ')}`);
  chosen.set(spec, { choice, driver: new CommandDriver(spec) });
  if (choice === 'commands') return;
  const level = await metaLevelOf(spec);
  const decline = (why: string): Driver => needCommands(spec, why);
  if (typeof level === 'string') decline(level);
  else chosen.set(spec, { choice, driver: new MetaDriver(spec, level, decline) });
}

/** Goes on by the commands, since the meta-level cannot do the run; or says why, if it was asked for. */
export function needCommands(spec: Specification, why: string): Driver {
  if (chosen.get(spec)?.choice === 'meta') {
    throw new SliceError(
      'unsupported',
      `the meta-level driver cannot do this run exactly: ${why}`,
      {
        hint: "leave out --driver, and Maude's ordinary commands will do the same work",
      },
    );
  }
  chosen.delete(spec);
  return driverOf(spec);
}

function metaLevelOf(spec: Specification): Promise<MetaLevel | string> {
  const { session } = spec;
  const known = levels.get(session);
  if (known?.module === session.module) return known.level;
  const level = examine(spec);
  levels.set(session, { module: session.module, level });
  return level;
}

async function examine(spec: Specification): Promise<MetaLevel | string> {
  const { session, theory } = spec;
  const unrepresentable = whyNotRepresentable(theory.signature);
  if (unrepresentable) return unrepresentable;
  const questions = askAboutMetaLevel(session);
  const copy = compareCopy(spec, await questions.copy);
  const level = await questions.level;
  if (level === 'no-meta-level')
    return 'the files redefine a module or view of the prelude that META-LEVEL is built from';
  if (level === 'no-copy')
    return `the meta-level cannot import ${theory.name}, as happens when a module has parameters`;
  return typeof copy === 'string' ? copy : { ...level, respelt: copy };
}
