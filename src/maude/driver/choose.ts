import type { Specification } from '../session/specification.js';
import { CommandDriver } from './commands.js';
import type { Driver } from './driver.js';

const chosen = new WeakMap<Specification, Driver>();

/** The driver that was chosen for the specification's run; until then, the commands. */
export function driverOf(spec: Specification): Driver {
  return chosen.get(spec) ?? new CommandDriver(spec);
}
