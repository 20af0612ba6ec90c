// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- Nothing can import a pattern of modules.
/// <reference path="./maude-text.d.ts" />
import DRIVER_TEXT from '../../../maude/driver/driver.maude';
import { termsOf } from '../../term/theory.js';
import type { Operator, Sort, Term, Tree } from '../../term/types.js';
import { metaCondition, MetaReader, metaSort, metaTerm } from '../output/meta-term.js';
import { isAtLeast } from '../process/health.js';
import type { Session } from '../session/session.js';
import type { Specification } from '../session/specification.js';
import type { Driver, Search, SearchOutcome, Tracer } from './driver.js';
import { hasWarning, resultsOf, unexpected } from './evaluate.js';
import { unclearOperator } from './exactness.js';
import { ANY_STATE, exchange } from './exchange.js';
import { otherModulesExcluded, runsRulesInside } from './reflection.js';

const DRIVER = 'MAUDE-SLICE-DRIVER';
/** More than the searches that Maude keeps for a module, to go on with them later. */
const KEPT_SEARCHES = 8;

/** What lasts for as long as one Maude has the driver and its copy of one module. */
export interface MetaLevel {
  readonly hasMemo: boolean;
  /** The module's text of each statement that the copy prints in another way. */
  readonly respelt: ReadonlyMap<string, string>;
  /** The latest searches. Asked again, Maude would answer one from its cache, with no trace. */
  readonly searches: string[];
}

/** Maude drops the copy whenever the user's module becomes current again, unless it is 3.4 and told not to. */
const keepingCopy = ({ version }: Session, keep: boolean): string =>
  isAtLeast(version, '3.4') ? `set clear module caches ${keep ? 'off' : 'on'} .` : '';

/** Gives Maude the driver's module, and has it copy the user's. Says which of the two failed. */
export async function loadMetaLevel(
  session: Session,
): Promise<Omit<MetaLevel, 'respelt'> | 'no-meta-level' | 'no-copy'> {
  const { maude, module } = session;
  const [ops, loading, probe] = await Promise.all(
    [
      'show ops .',
      `${keepingCopy(session, true)}\n${DRIVER_TEXT}\nshow summary .\ntrace exclude ${DRIVER} .`,
      `reduce in ${DRIVER} : wellFormed(['${module}]) .\nselect ${module} .`,
    ].map((commands) => maude.ask(commands)),
  );
  if (hasWarning(loading) || !loading.includes('Grammar:')) return 'no-meta-level';
  if (!/^result Bool: true$/m.test(probe)) return 'no-copy';
  return { hasMemo: /[[ ]memo[\] ]/.test(ops), searches: [] };
}

/** Drives Maude through the descent functions, by the module in `maude/driver`. */
export class MetaDriver implements Driver {
  readonly name = 'meta';
  private readonly waiting: ((last: boolean) => void)[] = [];

  constructor(
    private readonly spec: Specification,
    private readonly level: MetaLevel,
    /** Is told why the meta-level cannot do a call. Gives the driver that will, or throws. */
    private readonly decline: (why: string) => Driver,
  ) {}

  async reduce(terms: readonly Tree[], tracer?: Tracer): Promise<Term[]> {
    const other = this.unless(terms);
    if (other) return other.reduce(terms, tracer);
    const results = await this.call('reduce', terms.map(metaTerm), tracer);
    if (!results) return this.instead().reduce(terms, tracer);
    return results.map((text, i) => this.reader(text).term(terms[i].op.kind));
  }

  async rewrite(start: Tree, steps: number | undefined, tracer?: Tracer): Promise<Term> {
    const other = this.unless([start]);
    if (other) return other.rewrite(start, steps, tracer);
    const inner = tracer && runsRulesInside(this.spec, start);
    if (inner) {
      const why = `the trace of metaRewrite would not tell the run's rules from those that ${inner.name} tries`;
      return this.decline(why).rewrite(start, steps, tracer);
    }
    const results = await this.call('rewrite', [`${metaTerm(start)}, ${bound(steps)}`], tracer);
    if (!results) return this.instead().rewrite(start, steps, tracer);
    return this.reader(results[0]).term(start.op.kind);
  }

  async step(from: Tree, to: Tree, tracer?: Tracer): Promise<boolean> {
    const other = this.unless([from, to]);
    if (other) return other.step(from, to, tracer);
    const states = `${metaTerm(from)}, ${metaTerm(to)}`;
    this.afresh(`${states}, nil, '+, 1`);
    const results = await this.call('step', [states], tracer);
    return results ? results[0] === 'true' : this.instead().step(from, to, tracer);
  }

  async successors(state: Tree, tracer?: Tracer): Promise<Term[]> {
    const other = this.unless([state]);
    if (other) return other.successors(state, tracer);
    const { kind } = state.op;
    const results = await this.call('successors', [`${metaTerm(state)}, ${any(kind)}`], tracer);
    return results ? this.reader(results[0]).terms(kind) : this.instead().successors(state, tracer);
  }

  async search(search: Search): Promise<SearchOutcome> {
    const { start, pattern, condition, arrow, depth, solution } = search;
    const other = this.unless([start, pattern, ...condition.flatMap(termsOf)]);
    if (other) return other.search(search);
    const { kind } = start.op;
    const how = arrow === '1' ? "'+, 1" : `'${arrow}, ${bound(depth)}`;
    const question = [metaTerm(start), metaTerm(pattern), metaCondition(condition), how].join(', ');
    this.afresh(question);
    const call = this.command('search', `${question}, ${solution - 1}, ${any(kind)}`);
    // Only in this mode does the meta-level say how many states it saw: once for each solution sought.
    const answer = await this.ask(['set verbose on .', call, 'set verbose off .']);
    const [text] = valuesIn(answer, 1) ?? [];
    if (text === undefined) return this.instead().search(search);
    if (text !== 'noSolution') return readSolution(this.reader(text), kind);
    const visits = [...answer.matchAll(/^metaSearchPath: visited (\d+) states/gm)];
    if (visits.length === 0) throw unexpected('metaSearchPath', answer);
    return { solutions: visits.length - 1, states: Number(visits[visits.length - 1][1]) };
  }

  forget(): void {
    if (this.level.hasMemo) this.dropCopy();
  }

  /** Maude makes a new copy of the module at the next call, with empty tables and no searches. */
  private dropCopy(): void {
    const { session } = this.spec;
    this.level.searches.length = 0;
    const away = [`select ${DRIVER} .`, keepingCopy(session, false), `select ${session.module} .`];
    // A failure here is that of the next call too.
    this.ask([...away, keepingCopy(session, true)]).catch(() => undefined);
  }

  /** Sees to it that `metaSearchPath` with these arguments searches from the start. */
  private afresh(question: string): void {
    const { searches } = this.level;
    if (searches.includes(question)) this.dropCopy();
    if (searches.push(question) > KEPT_SEARCHES) searches.shift();
  }

  /** Calls an operator of the driver once for each text of arguments. Nothing if a call is stuck. */
  private async call(name: string, args: string[], tracer?: Tracer): Promise<string[] | undefined> {
    const commands = args.map((text) => this.command(name, text));
    return valuesIn(await this.ask(commands, tracer), args.length);
  }

  private command(name: string, args: string): string {
    return `reduce in ${DRIVER} : ${name}('${this.spec.session.module}, ${args}) .`;
  }

  /**
   * Calls that are made together go to Maude together, with nobody else's commands between them.
   * Then the current module, whose change costs Maude its parser, changes once for them all.
   */
  private ask(commands: readonly string[], tracer?: Tracer): Promise<string> {
    const { spec, waiting } = this;
    const { maude, module } = spec.session;
    if (waiting.length === 0) {
      queueMicrotask(() => waiting.splice(0).forEach((send, i, all) => send(i === all.length - 1)));
    }
    return new Promise((resolve) => {
      waiting.push((last) => {
        const excluded = tracer ? otherModulesExcluded(spec) : '';
        const back = last ? `\nselect ${module} .` : '';
        resolve(
          exchange(maude, excluded + commands.join('\n') + back, tracer && this.respelling(tracer)),
        );
      });
    });
  }

  private respelling(tracer: Tracer): Tracer {
    const { respelt } = this.level;
    if (respelt.size === 0) return tracer;
    const own = (line: string): string => (line.endsWith(' .') && respelt.get(line)) || line;
    return { without: tracer.without, read: (lines) => tracer.read(lines.map(own)) };
  }

  /** The driver to use, if these terms cannot be put to the meta-level. */
  private unless(terms: readonly Tree[]): Driver | undefined {
    const op = unclearOperator(this.spec.theory.signature, terms);
    return op && this.decline(`a meta-term cannot tell apart the operators named ${op.name}`);
  }

  private instead(): Driver {
    return this.decline('the meta-level does not accept a term of the run');
  }

  private reader(text: string): MetaReader {
    return new MetaReader(text, this.spec.terms.resolver);
  }
}

const bound = (limit: number | undefined): string => String(limit ?? 'unbounded');

const any = (kind: Sort): string => `'${ANY_STATE}:${metaSort(kind)}`;

/** The results, if there are that many and each has a sort. A stuck call has only a kind. */
function valuesIn(answer: string, count: number): string[] | undefined {
  const results = resultsOf(answer);
  return results.length === count && !/^result \[/m.test(answer) ? results : undefined;
}

/** Reads `solution(leg(T, 'label) then ..., {T, Type, 'X:S <- T ; ...})`. */
function readSolution(reader: MetaReader, kind: Sort): SearchOutcome {
  const states: Term[] = [];
  const labels: (string | undefined)[] = [];
  while (reader.seek('leg(', '`{_`,_`,_`}(') === 'leg(') {
    states.push(reader.term(kind));
    labels.push(reader.accept(', ') ? reader.qid().slice(1) : undefined);
  }
  states.push(reader.term(kind));
  reader.accept(', ');
  reader.qid();
  const substitution = new Map<Operator, Term>();
  while (reader.seek('_<-_(')) {
    const { op } = reader.term();
    reader.accept(', ');
    substitution.set(op, reader.term(op.kind));
  }
  return { path: { states, labels }, substitution };
}
