import { SliceError } from '../../errors.js';
import type { Session } from '../session/session.js';
import type { Specification } from '../session/specification.js';
import { CommandDriver } from './commands.js';
import type { Driver, DriverName } from './driver.js';
import { compareCopy, whyNotRepresentable } from './exactness.js';
import { loadMetaLevel, MetaDriver, type MetaLevel } from './meta.js';

/** `auto` is `meta` wherever that gives Maude's own answer. */
export type DriverChoice = 'auto' | DriverName;

export const DRIVER_CHOICES: readonly DriverChoice[] = ['auto', 'meta', 'commands'];

const chosen = new WeakMap<Specification, Driver>();
/** The jobs of a batch share a session, which need find out only once. A text says why not. */
const levels = new WeakMap<Session, { module: string; level: Promise<MetaLevel | string> }>();

/** The driver that was chosen for the specification's run; until then, the commands. */
export function driverOf(spec: Specification): Driver {
  return chosen.get(spec) ?? new CommandDriver(spec);
}

/**
 * Settles the driver of the specification's run. `obstacle` says why the run, whatever its module,
 * needs the commands.
 */
export async function chooseDriver(
  spec: Specification,
  choice: DriverChoice = 'auto',
  obstacle?: string,
): Promise<void> {
  if (!DRIVER_CHOICES.includes(choice))
    throw new SliceError('bad-input', `the driver must be one of ${DRIVER_CHOICES.join(', ')}`);
  chosen.delete(spec);
  if (choice === 'commands') return;
  const decline = (why: string): Driver => {
    if (choice === 'meta') {
      throw new SliceError('unsupported', `the meta-level driver would not be exact: ${why}`, {
        hint: "leave out --driver, and Maude's ordinary commands will do the same work",
      });
    }
    chosen.delete(spec);
    return driverOf(spec);
  };
  const level = obstacle ?? (await metaLevelOf(spec));
  if (typeof level === 'string') decline(level);
  else chosen.set(spec, new MetaDriver(spec, level, decline));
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
  const [copy, level] = await Promise.all([compareCopy(spec), loadMetaLevel(session)]);
  if (level === 'no-meta-level')
    return 'the files redefine a module or view of the prelude that META-LEVEL is built from';
  if (level === 'no-copy')
    return `the meta-level cannot import ${theory.name}, as happens when a module has parameters`;
  return typeof copy === 'string' ? copy : { ...level, respelt: copy };
}
