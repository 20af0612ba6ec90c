import {
  askAboutMetaLevel,
  chooseDriver,
  needCommands,
  type DriverChoice,
} from '../maude/driver/choose.js';
import { explainLimit } from '../maude/driver/endless/endless.js';
import { rewritesSoFar } from '../maude/driver/exchange.js';
import { recordFair } from '../maude/driver/fair.js';
import {
  checkingModule,
  counterexamplePath,
  parseFormula,
  searchPath,
} from '../maude/driver/find-path.js';
import { recordHeavyPath } from '../maude/driver/heavy/path.js';
import { goalOnPath, goalOnRun } from '../maude/driver/propositions/propositions.js';
import { recordRun } from '../maude/driver/record-run.js';
import { recordGoal, recordPath, type Progress } from '../maude/driver/record.js';
import { replay } from '../maude/driver/replay.js';
import { recordStrategy } from '../maude/driver/strategy.js';
import { readSaved } from '../maude/saved/read-saved.js';
import { openSession, type SessionOptions } from '../maude/session/session.js';
import {
  listModule,
  parseSubject,
  readSpecification,
  type Specification,
} from '../maude/session/specification.js';
import { readInput } from '../source/decode.js';
import type { Tree } from '../term/types.js';
import type { Derivation, Recording } from '../trace/derivation.js';
import type { Goal } from '../trace/goal.js';
import type { Path } from '../trace/path.js';
import type { Query } from '../trace/query.js';

export const needsModelChecker = (query: Query): boolean => query.formula !== undefined;

export interface OpenOptions extends SessionOptions {
  /** The driver of the run to come, if it is known, so that Maude can get ready for it. */
  readonly driver?: DriverChoice | undefined;
}

/** Starts Maude on a file and reads its module. The caller must close the session. */
export async function openSpecification(
  file: string,
  options: OpenOptions = {},
): Promise<Specification> {
  const session = await openSession(file, options);
  try {
    if (options.modelChecker) await checkingModule(session);
    const listing = listModule(session);
    if (options.driver && options.driver !== 'commands') askAboutMetaLevel(session);
    return await readSpecification(session, listing);
  } catch (error) {
    await session.close();
    throw error;
  }
}

export interface DeriveOptions {
  readonly progress?: Progress | undefined;
  readonly driver?: DriverChoice | undefined;
  /** Fail at a limit at once, and not a second or two later with what the run was doing. */
  readonly punctual?: boolean | undefined;
}

/** Has Maude do the run, and explains it. */
export async function derive(
  spec: Specification,
  query: Query,
  { progress, driver, punctual }: DeriveOptions = {},
): Promise<Derivation> {
  await chooseDriver(spec, driver);
  const recorded = (): Promise<Recording> =>
    record(spec, query, progress).catch(async (error: unknown) => {
      throw punctual ? error : await explainLimit(spec, query, error);
    });
  const { formula, command } = query;
  if (formula === undefined || command === 'check' || command === 'trace')
    return replay(spec, await recorded());
  const parsed = await parseFormula(spec, formula);
  const run = await replay(spec, await recorded());
  return replay(spec, await recordGoal(spec, run, await goalOnRun(spec, run, parsed)));
}

async function record(spec: Specification, query: Query, progress?: Progress): Promise<Recording> {
  const { maude, limits } = spec.session;
  const before = rewritesSoFar(maude);
  const follow = async (start: Tree, path: Path, goal: Goal | undefined): Promise<Recording> => {
    // A path that was found within the budget is within it too.
    const light = query.command !== 'trace' && rewritesSoFar(maude) - before <= limits.budget;
    const heavy = light ? undefined : await recordHeavyPath(spec, start, path, goal, progress);
    return heavy ?? recordPath(spec, start, path, goal, progress);
  };
  if (query.command === 'trace') {
    const name = query.saved === '-' ? 'standard input' : query.saved;
    const path = await readSaved(spec, query.text ?? (await readInput(query.saved)), name);
    const formula =
      query.formula === undefined ? undefined : await parseFormula(spec, query.formula);
    return follow(path.states[0], path, formula && (await goalOnPath(spec, path, formula)));
  }
  const start = await parseSubject(spec, query.term);
  switch (query.command) {
    case 'reduce':
      return recordRun(spec, start, 'reduce', progress);
    case 'rewrite':
      return recordRun(spec, start, { steps: query.steps }, progress);
    case 'search': {
      const { path, ...solution } = await searchPath(spec, { ...query, start });
      return follow(start, path, { kind: 'search', ...solution, final: query.arrow === '!' });
    }
    case 'check': {
      const { path, formula } = await counterexamplePath(
        spec,
        start,
        query.formula,
        query.shortest,
      );
      return follow(start, path, await goalOnPath(spec, path, formula));
    }
    case 'frewrite':
    case 'erewrite':
      needCommands(spec, `it has no route for ${query.command}`);
      return recordFair(spec, start, query, progress);
    case 'srewrite':
    case 'dsrewrite':
      needCommands(spec, 'metaSrewrite gives only the result of a strategy');
      return recordStrategy(spec, start, query, progress);
  }
}
