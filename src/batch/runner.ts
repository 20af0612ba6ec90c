import { backwardSliceOf } from '../api/criteria.js';
import { derive, needsModelChecker, openSpecification } from '../api/derive.js';
import { provenanceOf } from '../api/trace.js';
import { explainRun } from '../api/why.js';
import { SliceError } from '../errors.js';
import { libraryFolders } from '../maude/process/locate.js';
import type { Session } from '../maude/session/session.js';
import {
  asChecked,
  listModule,
  readSpecification,
  type Listing,
  type Specification,
} from '../maude/session/specification.js';
import { verifySlice } from '../proof/verify.js';
import type { Findings } from '../report/findings.js';
import { htmlReport } from '../report/html.js';
import { jsonReport } from '../report/json.js';
import { textReport } from '../report/text.js';
import { sequentTerms } from '../slice/sequent.js';
import type { Slice } from '../slice/slice.js';
import { briefOf } from './brief.js';
import { causeOf } from './cause.js';
import { failureOf, unsliced, type Outcome, type Task } from './job.js';
import { shapeOf } from './shape.js';
import { Sources } from './sources.js';

/** Tasks with the same key can share a Maude. */
export const sessionKey = ({ file, module, parts, line, lenient, query, limits }: Task): string =>
  JSON.stringify([file, module, parts, line, lenient, needsModelChecker(query), limits]);

/** What must be known of a task whose thread may have to be killed. */
export interface Start {
  readonly maudePid: number | undefined;
  readonly fingerprint: string;
}

export interface RunnerOptions {
  readonly maude: string;
  readonly signal: AbortSignal;
  /** Is told when a task's module is loaded and its time starts. */
  readonly onStart: (start: Start) => void;
}

/** What the tasks with one key share. */
interface Loaded {
  readonly key: string;
  /** Maude is given the same bytes that the fingerprints are of, whatever happens to the files. */
  readonly sources: Sources;
  session?: Session | undefined;
  /** Maude need not list the module again for each job. */
  listing?: Listing | undefined;
  /** A file that does not load is not tried again for each of its jobs. */
  fault?: SliceError;
}

/** Does one task after another, and keeps its Maude for as long as they are about one module. */
export class Runner {
  private loaded: Loaded | undefined;
  /** What the last task found, and whether it is to be shown with real values. */
  private last: { readonly findings: Findings<Slice>; readonly values: boolean } | undefined;

  constructor(private readonly options: RunnerOptions) {}

  async run(task: Task): Promise<Outcome> {
    this.last = undefined;
    const loaded = await this.turnTo(sessionKey(task));
    const { fingerprint, saved } = await loaded.sources.readTask(task);
    try {
      const spec = await this.specification(loaded, task);
      if (saved instanceof SliceError) throw saved;
      spec.session.maude.restartClock();
      this.options.onStart({ maudePid: spec.session.maude.pid, fingerprint });
      const findings = await findingsOf(spec, task, saved);
      const values = task.slice.guards !== 'symbolic';
      this.last = { findings, values };
      const { slice, source } = findings;
      const report = jsonReport(findings, task.report);
      return {
        fingerprint,
        status: 'sliced',
        cause: causeOf(spec.theory, source.module, slice),
        group: shapeOf(source.module, sequentTerms(slice)),
        warnings: [...spec.session.warnings, ...slice.full.notes],
        brief: briefOf(report),
        reports: {
          json: JSON.stringify([report], null, 2).slice('[\n  '.length, -'\n]'.length),
          text: textReport(findings, { ...task.report, values }),
        },
      };
    } catch (error) {
      const failure = failureOf(error);
      // After any other failure there is no telling what Maude was in the middle of.
      if (failure.code !== 'nothing-to-slice' && failure.code !== 'bad-input') await this.close();
      return { ...unsliced(failure), fingerprint };
    }
  }

  /** The interactive page of the last task. */
  async page(): Promise<string> {
    if (!this.last) throw new SliceError('self-check', 'there is no slice to make a page of');
    return htmlReport(this.last.findings, this.last.values);
  }

  async close(): Promise<void> {
    const session = this.loaded?.session;
    if (this.loaded) this.loaded.session = this.loaded.listing = undefined;
    await session?.close();
  }

  private async turnTo(key: string): Promise<Loaded> {
    if (this.loaded?.key === key) return this.loaded;
    await this.close();
    return (this.loaded = { key, sources: new Sources(libraryFolders(this.options.maude)) });
  }

  /**
   * Maude and its modules are reused, but each task gets a term store of its own. Commutative
   * arguments are ordered by when they were first met, so with a shared store a result would depend
   * on which jobs a worker happened to do before.
   */
  private async specification(loaded: Loaded, task: Task): Promise<Specification> {
    const { session, fault, sources } = loaded;
    if (fault) throw fault;
    if (session) {
      try {
        session.maude.restartClock();
        const cleared = session.maude.ask(`select ${session.module} .\ndo clear memo .`);
        loaded.listing ??= listModule(session);
        return (await Promise.all([readSpecification(session, loaded.listing), cleared]))[0];
      } catch (error) {
        // A Maude that died between two jobs is the failure of neither.
        if (session.maude.alive) throw error;
      }
    }
    await this.close();
    const { file, module, parts, line, lenient, query, limits } = task;
    const { maude, signal } = this.options;
    try {
      const spec = await openSpecification(file, {
        ...{ module, parts, line, lenient, limits, maude, signal },
        modelChecker: needsModelChecker(query),
        read: sources.read,
      });
      loaded.session = spec.session;
      return spec;
    } catch (error) {
      if (error instanceof SliceError && error.code === 'bad-input') loaded.fault = error;
      throw error;
    }
  }
}

async function findingsOf(
  spec: Specification,
  task: Task,
  saved: string | undefined,
): Promise<Findings<Slice>> {
  const asked = await asChecked(spec, task.query);
  const shorten = task.shortest && asked.command === 'check' && asked.shortest === undefined;
  const query = shorten ? { ...asked, shortest: true } : asked;
  const derivation = await derive(
    spec,
    query.command === 'trace' ? { ...query, text: saved } : query,
    { driver: task.driver, punctual: true },
  );
  const slice = await backwardSliceOf(spec, derivation, task.slice);
  const verification = task.verify ? await verifySlice(spec, slice) : undefined;
  const whyNot = await explainRun(spec, derivation, query);
  return { source: provenanceOf(spec, query), slice, verification, whyNot };
}
