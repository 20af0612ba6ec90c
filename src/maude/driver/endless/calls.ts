import { createHash } from 'node:crypto';
import { subterms, variablesOf } from '../../../term/store.js';
import { termsOf, type Statement } from '../../../term/theory.js';
import type { Term } from '../../../term/types.js';
import type { Specification } from '../../session/specification.js';

const HEADER = '*********** ';
/** How many of the latest calls are kept, and must repeat for a circle. */
const WINDOW = 2_048;
/** A circle must have come round this often. */
const ROUNDS = 8;

/** One use of an equation or rule, or one try at its condition, as the tracer printed it. */
export interface Call {
  readonly statement: Statement;
  /** The lines with its substitution. */
  readonly bindings: readonly string[];
  /** False for a try at the condition. */
  readonly applied: boolean;
  /** Equal calls share it, and a call that the run first made earlier has a lower one. */
  readonly rank: number;
  /** Set once the condition that it tried has turned out false. */
  failed?: true;
}

/**
 * The calls that keep a circle going: not those of the functions that they only use, and not the
 * tries at a condition that fails or is also met.
 */
function driving(round: readonly Call[]): Call[] {
  const circle = round.filter(({ failed }) => !failed);
  const statements = [...new Set(circle.map(({ statement }) => statement))];
  const reach = new Map(
    statements.map((start) => {
      const reached = new Set([start]);
      for (const { right, condition } of reached) {
        const ops = new Set(subterms(right, ...condition.flatMap(termsOf)).map(({ op }) => op));
        for (const next of statements) if (ops.has(next.left.op)) reached.add(next);
      }
      return [start, reached];
    }),
  );
  const reaches = (a: Statement, b: Statement): boolean => reach.get(a)?.has(b) === true;
  const outermost = statements.filter((a) =>
    statements.every((b) => a.kind === 'rule' || !reaches(b, a) || reaches(a, b)),
  );
  const met = new Set(circle.flatMap(({ statement, applied }) => (applied ? statement : [])));
  return circle.filter(
    ({ statement, applied }) => outermost.includes(statement) && (applied || !met.has(statement)),
  );
}

/** Turns a circle so that it begins with the call by which the run entered it. */
function fromItsStart(circle: readonly Call[]): Call[] {
  const ranks = circle.map(({ rank }) => rank);
  const at = ranks.indexOf(Math.min(...ranks));
  return [...circle.slice(at), ...circle.slice(0, at)];
}

/** Keeps the first and the latest calls of the user's statements in a trace that may never end. */
export class CallLog {
  /** The uses of statements, and the tries at conditions. */
  count = 0;
  /** How many of those tries failed. */
  failures = 0;
  /** The first few calls of each statement. */
  readonly earliest = new Map<Statement, Call[]>();
  /** The statements that have applied. */
  readonly used = new Set<Statement>();
  /** The tries whose conditions are being solved, by their numbers in the trace. */
  private readonly tries = new Map<string, Call>();
  /** By a hash of the call, whose values may be huge. */
  private readonly ranks = new Map<string, number>();
  private title = '';
  private calls: Call[] = [];
  private block: string[] | undefined;

  constructor(private readonly spec: Specification) {}

  get latest(): readonly Call[] {
    return this.calls.slice(-WINDOW);
  }

  read(lines: readonly string[]): void {
    for (const line of lines) {
      if (!line.startsWith(HEADER)) this.block?.push(line);
      else {
        if (this.block) this.add(this.block, line);
        this.title = line.slice(HEADER.length);
        this.block = /^(equation|rule|trial #\d+)$/.test(this.title) ? [] : undefined;
        const [, verdict, number] = /^(success|failure) #(\d+)$/.exec(this.title) ?? [];
        if (verdict) this.end(number, verdict === 'failure');
      }
    }
  }

  /** The shortest stretch that the latest calls repeat, if they do, with the very same values. */
  circle(): Call[] | undefined {
    const calls = this.latest;
    if (calls.length < WINDOW) return undefined;
    for (let period = 1; period <= WINDOW / ROUNDS; period++) {
      if (calls.some(({ rank }, i) => i >= period && rank !== calls[i - period].rank)) continue;
      const circle = driving(calls.slice(0, period));
      return circle.length > 0 ? fromItsStart(circle) : undefined;
    }
    return undefined;
  }

  /** The statement's left-hand side, with the values of the call. */
  termOf({ statement: { left }, bindings }: Call): Term {
    const { terms, theory } = this.spec;
    const values = variablesOf(left).flatMap((variable) => {
      const opening = `${variable.name} --> `;
      const text = bindings.find((line) => line.startsWith(opening))?.slice(opening.length);
      return text === undefined ? [] : [[variable, terms.read(text, variable.kind)] as const];
    });
    return theory.store.substitute(left, new Map(values));
  }

  private add([text, ...rest]: readonly string[], nextHeader: string): void {
    const statement = this.spec.statementsByText.get(text);
    if (!statement?.source) return;
    const applied = rest.includes('--->');
    if (!applied && !nextHeader.includes('solving condition')) return;
    const bindings = rest.filter((line) => /^\S+ --> /.test(line));
    const key = createHash('sha1')
      .update([text, applied, ...bindings].join('\n'))
      .digest('base64');
    const rank = this.ranks.get(key) ?? this.ranks.size;
    this.ranks.set(key, rank);
    const call = { statement, applied, bindings, rank };
    if (applied) this.used.add(statement);
    else this.tries.set(this.title.slice('trial #'.length), call);
    // A conditional statement is counted when its condition is tried, which may be all that ever happens.
    if (!applied || statement.condition.length === 0) {
      const first = this.earliest.get(statement) ?? [];
      if (first.length < 3) this.earliest.set(statement, [...first, call]);
      this.count++;
    }
    if (this.calls.push(call) > 2 * WINDOW) this.calls = this.calls.slice(-WINDOW);
  }

  private end(number: string, failed: boolean): void {
    const call = this.tries.get(number);
    this.tries.delete(number);
    if (!call || !failed) return;
    call.failed = true;
    this.failures++;
    const others = this.earliest.get(call.statement)?.filter((each) => each !== call) ?? [];
    if (others.length > 0) this.earliest.set(call.statement, others);
    else this.earliest.delete(call.statement);
  }
}
