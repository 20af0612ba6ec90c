import { accessSync, constants, statSync } from 'node:fs';

export function isFile(path: string, access = constants.R_OK): boolean {
  try {
    accessSync(path, access);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
