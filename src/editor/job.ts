// The work behind a lens. It runs in a process of its own, so that it can be ended at any moment
// and never keeps the server from answering.
import { backwardSliceOf } from '../api/criteria.js';
import { derive, needsModelChecker, openSpecification } from '../api/derive.js';
import { provenanceOf } from '../api/trace.js';
import { explainRun, explainTerm } from '../api/why.js';
import { SliceError } from '../errors.js';
import { setUpMaude } from '../maude/process/install.js';
import { asChecked, type Specification } from '../maude/session/specification.js';
import { htmlReport } from '../report/html.js';
import { paletteOf } from '../report/paint.js';
import { textReport } from '../report/text.js';
import { whyText } from '../report/why-not.js';
import { decodeSource } from '../source/decode.js';
import { runAt } from '../source/file-commands.js';
import { SourceFile } from '../source/source-file.js';
import { print } from '../term/print.js';
import type { Derivation } from '../trace/derivation.js';
import type { Query } from '../trace/query.js';
import { reasonMarks, sliceMarks, type Mark } from './marks.js';
import type { Settings } from './protocol.js';
import { readerOf, type Unsaved } from './unsaved.js';
import { whyPage } from './why-page.js';

export interface LensJob {
  readonly kind: 'slice' | 'shortest' | 'why';
  readonly file: string;
  readonly line: number;
  readonly unsaved: Unsaved;
  readonly settings: Settings;
}
export type Job = LensJob | { readonly kind: 'setup' };

export interface Result {
  readonly text: string;
  readonly html: string;
  readonly marks: readonly Mark[];
  readonly files: readonly string[];
  readonly warnings: readonly string[];
}

export type Message =
  | { readonly progress: string }
  | { readonly result: Result }
  | { readonly failure: Pick<SliceError, 'code' | 'message' | 'location' | 'hint'> };

type Report = (progress: string) => void;
type Answer = Pick<Result, 'text' | 'html' | 'marks'>;

/** Does the one job that the server sends. */
export function serveJob(): void {
  const send = (message: Message): void => void process.send?.(message);
  process.once('disconnect', () => process.exit());
  process.once('message', (job: Job) => {
    const report: Report = (progress) => send({ progress });
    (job.kind === 'setup' ? setUp(report) : work(job, report)).then(
      (result) => send({ result }),
      (error: unknown) => {
        const { code, message, location, hint } =
          error instanceof SliceError
            ? error
            : new SliceError('self-check', `internal error: ${error}`);
        send({ failure: { code, message, location, hint } });
      },
    );
  });
}

async function setUp(log: Report): Promise<Result> {
  const { path, version } = await setUpMaude({ log });
  return { text: `Maude ${version} is at ${path}`, html: '', marks: [], files: [], warnings: [] };
}

async function work(
  { kind, file, line, unsaved, settings }: LensJob,
  report: Report,
): Promise<Result> {
  const read = readerOf(unsaved);
  const run = runAt(new SourceFile(file, decodeSource(await read(file))), line);
  report('loading');
  const spec = await openSpecification(file, {
    module: run.module,
    line: run.line,
    modelChecker: needsModelChecker(run.query),
    read,
    maude: settings.maude,
    lenient: settings.lenient,
    limits: { seconds: settings.timeout },
  });
  const { session } = spec;
  try {
    report('Maude is running');
    const query = await asChecked(spec, run.query);
    const asked = kind === 'shortest' ? shortened(query) : query;
    const answer = await (kind === 'why' ? why : slice)(spec, asked, report);
    return {
      ...answer,
      files: session.program.files.map(({ path }) => path),
      warnings: session.warnings,
    };
  } finally {
    await session.close();
  }
}

function shortened(query: Query): Query {
  if (query.command === 'check') return { ...query, shortest: true };
  throw new SliceError('bad-input', 'only a model check has a shortest counterexample');
}

const trace = (spec: Specification, query: Query, report: Report): Promise<Derivation> =>
  derive(spec, query, {
    progress: (steps) => report(`traced ${steps.toLocaleString('en-US')} steps`),
  });

async function slice(spec: Specification, query: Query, report: Report): Promise<Answer> {
  const derivation = await trace(spec, query, report);
  report('slicing');
  const slice = await backwardSliceOf(spec, derivation, {});
  const whyNot = await explainRun(spec, derivation, query);
  const findings = { source: provenanceOf(spec, query), slice, whyNot };
  return {
    text: textReport(findings, { values: true }),
    html: await htmlReport(findings),
    marks: sliceMarks(slice),
  };
}

/** Why the command's run goes no further than it does. */
async function why(spec: Specification, query: Query, report: Report): Promise<Answer> {
  const answer = await explainTerm(spec, await lastState(spec, query, report));
  return {
    text: whyText(answer, { palette: paletteOf(false), width: 100 }),
    html: whyPage(answer),
    marks: reasonMarks(answer.answers, spec.theory),
  };
}

async function lastState(spec: Specification, query: Query, report: Report): Promise<string> {
  if (query.command === 'reduce') return query.term;
  const derivation = await trace(spec, query, report);
  const state = derivation.graph.termOf(derivation.rootOf(derivation.lastState));
  return print(state, { style: 'prefix' });
}
