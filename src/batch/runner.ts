import { criteriaOf } from '../api/criteria.js';
import { derive, needsModelChecker, openSpecification } from '../api/derive.js';
import { provenanceOf } from '../api/trace.js';
import { SliceError } from '../errors.js';
import type { Session } from '../maude/session/session.js';
import {
  asChecked,
  readSpecification,
  type Specification,
} from '../maude/session/specification.js';
import { verifySlice } from '../proof/verify.js';
import type { Findings } from '../report/findings.js';
import { htmlReport } from '../report/html.js';
import { jsonReport } from '../report/json.js';
import { sequentTerms } from '../slice/sequent.js';
import { Slice } from '../slice/slice.js';
import { failureOf, unsliced, type Outcome, type Task } from './job.js';
import { shapeOf } from './shape.js';

/** Tasks with the same key can share a Maude. */
export const sessionKey = ({ file, module, parts, query, limits }: Task): string =>
  JSON.stringify([file, module, parts, needsModelChecker(query), limits]);

export interface RunnerOptions {
  readonly maude: string;
  readonly signal: AbortSignal;
  /** Is told when a task's module is loaded and its time starts. */
  readonly onStart: (maudePid: number | undefined) => void;
}

/** Does one task after another, and keeps its Maude for as long as they are about one module. */
export class Runner {
  private loaded: { readonly key: string; readonly session: Session } | undefined;
  /** A file that does not load is not tried again for each of its jobs. */
  private readonly unloadable = new Map<string, SliceError>();
  private findings: Findings<Slice> | undefined;

  constructor(private readonly options: RunnerOptions) {}

  async run(task: Task): Promise<Outcome> {
    this.findings = undefined;
    try {
      const spec = await this.specification(task);
      spec.session.maude.restartClock();
      this.options.onStart(spec.session.maude.pid);
      const findings = (this.findings = await findingsOf(spec, task));
      const { slice, source } = findings;
      return {
        status: 'sliced',
        group: shapeOf(source.module, sequentTerms(slice)),
        warnings: [...spec.session.warnings, ...slice.full.notes],
        report: jsonReport(findings, task.report),
      };
    } catch (error) {
      const failure = failureOf(error);
      // After any other failure there is no telling what Maude was in the middle of.
      if (failure.code !== 'nothing-to-slice' && failure.code !== 'bad-input') await this.close();
      return unsliced(failure);
    }
  }

  /** The interactive page of the last task. */
  async page(): Promise<string> {
    if (!this.findings) throw new SliceError('self-check', 'there is no slice to make a page of');
    return htmlReport(this.findings);
  }

  async close(): Promise<void> {
    const { loaded } = this;
    this.loaded = undefined;
    await loaded?.session.close();
  }

  /**
   * Maude and its modules are reused, but each task gets a term store of its own. Commutative
   * arguments are ordered by when they were first met, so with a shared store a result would depend
   * on which jobs a worker happened to do before.
   */
  private async specification(task: Task): Promise<Specification> {
    const key = sessionKey(task);
    if (this.loaded?.key === key) {
      const { session } = this.loaded;
      try {
        session.maude.restartClock();
        void session.maude.ask(`select ${session.module} .\ndo clear memo .`);
        return await readSpecification(session);
      } catch (error) {
        // A Maude that died between two jobs is the failure of neither.
        if (session.maude.alive) throw error;
      }
    }
    await this.close();
    const known = this.unloadable.get(key);
    if (known) throw known;
    const { file, module, parts, query, limits } = task;
    const { maude, signal } = this.options;
    try {
      const modelChecker = needsModelChecker(query);
      const spec = await openSpecification(file, {
        module,
        parts,
        limits,
        maude,
        signal,
        modelChecker,
      });
      this.loaded = { key, session: spec.session };
      return spec;
    } catch (error) {
      if (error instanceof SliceError && error.code === 'bad-input')
        this.unloadable.set(key, error);
      throw error;
    }
  }
}

async function findingsOf(spec: Specification, task: Task): Promise<Findings<Slice>> {
  const query = await asChecked(spec, task.query);
  const derivation = await derive(spec, query);
  const criteria = await criteriaOf(spec, derivation, task.slice);
  const slice = new Slice(derivation, criteria, task.slice.guards ?? 'symbolic');
  const verification = task.verify ? await verifySlice(spec, slice) : undefined;
  return { source: provenanceOf(spec, query), slice, verification };
}
