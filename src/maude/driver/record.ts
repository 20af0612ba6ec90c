import { SliceError } from '../../errors.js';
import { termsOf } from '../../term/theory.js';
import type { Term, Tree } from '../../term/types.js';
import type { Recording } from '../../trace/derivation.js';
import { claimsFinal, factsOf, type Goal } from '../../trace/goal.js';
import type { Path } from '../../trace/path.js';
import { TraceReader } from '../output/tracer.js';
import { limitError } from '../process/limits.js';
import type { Specification } from '../session/specification.js';
import { prefix, resultsOf, unexpected } from './evaluate.js';

/** Is told how many steps Maude has reported so far. */
export type Progress = (steps: number) => void;

/** Runs commands under Maude's tracer, and reads its output while it is still being written. */
class Recorder {
  readonly reader: TraceReader;

  constructor(
    private readonly spec: Specification,
    private readonly progress: Progress | undefined,
    linear = false,
  ) {
    this.reader = new TraceReader(spec.terms, spec.statementsByText, linear);
  }

  /** What an earlier, untraced command left in a memo table would hide the steps behind it. */
  async tracing<T>(work: () => Promise<T>): Promise<T> {
    const { maude } = this.spec.session;
    void maude.ask('do clear memo .\nset show command off .\nset trace on .');
    try {
      return await work();
    } finally {
      if (maude.alive) await maude.ask('set trace off .');
    }
  }

  /** Gives the command's answer, and the label of the last rule that it applied. */
  async run(command: string): Promise<{ answer: string; label: string | undefined }> {
    const { reader } = this;
    const { maude, limits } = this.spec.session;
    const lines: string[] = [];
    let label: string | undefined;
    await maude.stream(command, (chunk) => {
      reader.read(chunk);
      if (reader.count > limits.steps) throw limitError('steps', limits);
      lines.push(...reader.answers.splice(0));
      label = reader.rules.at(-1)?.statement?.label;
      this.progress?.(reader.count);
    });
    return { answer: lines.join('\n'), label };
  }

  async result(command: string, start: Tree): Promise<Term> {
    const { answer } = await this.run(`${command} ${prefix(start)} .`);
    const [text] = resultsOf(answer);
    if (text === undefined) throw unexpected(command, answer);
    return this.spec.terms.read(text, start.op.kind);
  }
}

export async function recordReduction(
  spec: Specification,
  start: Tree,
  progress?: Progress,
): Promise<Recording> {
  const recorder = new Recorder(spec, progress);
  const result = await recorder.tracing(() => recorder.result('reduce', start));
  const { events } = recorder.reader;
  return { theory: spec.theory, events, start, course: { kind: 'reduce', result } };
}

export async function recordRewrite(
  spec: Specification,
  start: Tree,
  steps: number | undefined,
  progress?: Progress,
): Promise<Recording> {
  if (steps !== undefined && !(Number.isSafeInteger(steps) && steps >= 0)) {
    throw new SliceError('bad-input', 'the number of steps must be a whole number, 0 or more');
  }
  const recorder = new Recorder(spec, progress, true);
  // Maude's syntax has no bound of 0.
  const command = steps === 0 ? 'reduce' : steps ? `rewrite [${steps}]` : 'rewrite';
  try {
    const result = await recorder.tracing(() => recorder.result(command, start));
    const { events, rules } = recorder.reader;
    return { theory: spec.theory, events, start, course: { kind: 'rewrite', rules, result } };
  } catch (error) {
    const rewriting = steps === undefined && recorder.reader.rules.length > 0;
    if (!rewriting || !(error instanceof SliceError) || error.code !== 'limit') throw error;
    throw new SliceError('limit', error.message, {
      hint: 'the rules may never stop applying: bound the run with --steps N, or raise the limit',
    });
  }
}

/** Traces only the steps of a path that was found untraced, and what its goal evaluates. */
export async function recordPath(
  spec: Specification,
  start: Tree,
  path: Path,
  goal: Goal | undefined,
  progress?: Progress,
): Promise<Recording> {
  const recorder = new Recorder(spec, progress);
  const { states, labels, locations } = path;
  const texts = states.map(prefix);
  const search = (i: number, bound: string): ReturnType<Recorder['run']> =>
    recorder.run(`search ${bound}${texts[i]} =>1 ${texts[i + 1]} .`);
  await recorder.tracing(async () => {
    const reductions = [start, ...goalTerms(spec, path, goal)].map(
      (term) => `reduce ${prefix(term)} .`,
    );
    // A search for a successor that is not there shows why each rule fails.
    const last = texts[texts.length - 1];
    if (goal && claimsFinal(goal, path.ending)) reductions.push(`search [1] ${last} =>1 ${last} .`);
    const [, ...found] = await Promise.all([
      recorder.run(reductions.join('\n')),
      ...states.slice(1).map((_, i) => search(i, '[1] ')),
    ]);
    const missing = found.findIndex(({ answer }) => !answer.includes('Solution 1'));
    if (missing >= 0) {
      throw new SliceError(
        locations ? 'bad-input' : 'self-check',
        `step ${missing + 1} is not a step: no rule of ${spec.session.module} leads from state ${missing} to state ${missing + 1}`,
        {
          location: locations?.[missing + 1],
          hint: 'was the trace made with this module, as it is now?',
        },
      );
    }
    // Several rules may lead to one state, and the first is not always the one that the path names.
    const doubtful = labels.flatMap((label, i) => (label && label !== found[i].label ? [i] : []));
    await Promise.all(doubtful.map((i) => search(i, '')));
  });
  const { events } = recorder.reader;
  return { theory: spec.theory, events, start, course: { kind: 'path', path }, goal };
}

function goalTerms({ theory }: Specification, path: Path, goal: Goal | undefined): Term[] {
  const { store } = theory;
  if (goal?.kind === 'search') {
    return goal.condition.flatMap(termsOf).map((term) => store.substitute(term, goal.substitution));
  }
  if (!goal) return [];
  const facts = factsOf(goal, path.ending).map(({ state, proposition }) =>
    store.make(goal.satisfies, [path.states[state], proposition]),
  );
  return [...new Set(facts)];
}
