// Compiling the bundle takes longer than a small slice does, so the build leaves V8's code beside it.
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

type Bundle = (require: NodeJS.Require, launcherUrl: string) => void;

const [filename, cache] = ['command.js', 'command.cache'].map((name) =>
  fileURLToPath(new URL(name, import.meta.url)),
);
// V8 ignores the code of another version of itself, and compiles the text as usual.
const cachedData = statSync(cache, { throwIfNoEntry: false }) && readFileSync(cache);
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
(script.runInThisContext() as Bundle)(createRequire(import.meta.url), import.meta.url);
