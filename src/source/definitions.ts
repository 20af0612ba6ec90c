import { SliceError } from '../errors.js';
import { keyOf, keysFor, type Program, type Unit } from './loader.js';
import { tokenize } from './user-text.js';

/** The modules and views that a program defines, and which of them each one needs. */
export class Definitions {
  readonly units: readonly Unit[];
  /** Every definition of each name. Maude uses the last. */
  private readonly byKey = new Map<string, Unit[]>();

  constructor(private readonly program: Program) {
    this.units = program.parts.filter((part) => part.kind === 'unit');
    for (const unit of this.units) {
      const key = keyOf(unit.module);
      this.byKey.set(key, [...(this.byKey.get(key) ?? []), unit]);
    }
  }

  named(module: string): Unit | undefined {
    return this.byKey.get(module)?.at(-1);
  }

  /** The definitions that a run in `module` depends on. */
  usedBy(module: string): Set<Unit> {
    return this.closure(module, (all) => all.slice(-1), importsOf);
  }

  /**
   * The definitions that it takes to load `module` again. Among them are those that were replaced,
   * which let the modules in between load, and those named by a quoted identifier, for `upModule`.
   */
  toLoad(module: string): Set<Unit> {
    return this.closure(
      module,
      (all) => all,
      (unit) => [...importsOf(unit), ...quotedIn(unit)],
    );
  }

  /** The error for a module that Maude does not have. */
  unknown(module: string): SliceError {
    const { file, omissions } = this.program;
    const modules = this.units.filter((unit) => unit.module.keyword !== 'view');
    const names = [...new Set(modules.map((unit) => unit.module.name))].join(', ');
    const message = `there is no module ${module} in ${file}, which defines ${names || 'none'}`;
    return withCause(omissions[0], message);
  }

  /** An import fails most often because its module is broken, or was not found. */
  explainAbsence(
    module: string,
    error: SliceError,
    broken: ReadonlyMap<Unit, SliceError>,
  ): SliceError {
    const { omissions } = this.program;
    for (const key of [...this.usedBy(module)].flatMap(importsOf).flatMap(keysFor)) {
      const first = this.byKey.get(key)?.[0];
      const cause = first && broken.get(first);
      if (cause) return cause;
    }
    return omissions.length > 0 ? withCause(omissions[0], oneLine(error)) : error;
  }

  private closure(
    module: string,
    choose: (all: Unit[]) => Unit[],
    namesIn: (unit: Unit) => string[],
  ): Set<Unit> {
    const found = new Set(choose(this.byKey.get(module) ?? []));
    for (const unit of found) {
      for (const key of namesIn(unit).flatMap(keysFor)) {
        for (const other of choose(this.byKey.get(key) ?? [])) found.add(other);
      }
    }
    return found;
  }
}

function importsOf({ module, implicitImports }: Unit): string[] {
  return [...module.mentions, ...implicitImports];
}

function quotedIn({ file, module }: Unit): string[] {
  const words = tokenize(file.text.slice(module.start, module.end));
  return words.filter((word) => word.startsWith("'")).map((word) => word.slice(1));
}

/** An error that says `message`, and points at its likely cause if one is known. */
export function withCause(cause: SliceError | undefined, message: string): SliceError {
  if (!cause) return new SliceError('bad-input', message);
  return new SliceError(cause.code, `${cause.message}; ${message}`, cause);
}

export function oneLine({ location, message }: SliceError): string {
  return location ? `${location.file}:${location.line}: ${message}` : message;
}
