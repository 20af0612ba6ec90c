// Prints the path of the oldest Maude that is supported, and first unpacks it if need be.
import { sourcesOf } from '../src/maude/process/debian.js';
import { installMaude } from '../src/maude/process/install.js';
import { findProgram, installFolder } from '../src/maude/process/locate.js';

/** Debian 12, which has Maude 3.2. */
const SUITE = 'bookworm';

const folder = `${installFolder()}.${SUITE}`;
const log = (line: string): void => console.error(line);
console.log(
  findProgram(`${folder}/maude`) ??
    (await installMaude(folder, await sourcesOf([SUITE]), { log })).path,
);
