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
}

/**
 * The calls that keep a circle going: not those of the functions that they only use, and not the
 * tries at a condition that is also met.
 */
function driving(circle: readonly Call[]): Call[] {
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

/** Keeps the first and the latest calls of the user's statements in a trace that may never end. */
export class CallLog {
  count = 0;
  /** The first few calls of each statement, in the order in which the statements were first used. */
  readonly earliest = new Map<Statement, Call[]>();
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
        this.block = /^(equation|rule|trial #\d+)$/.test(line.slice(HEADER.length))
          ? []
          : undefined;
      }
    }
  }

  /** The shortest stretch that the latest calls repeat, if they do, with the very same values. */
  circle(): Call[] | undefined {
    const calls = this.latest;
    if (calls.length < WINDOW) return undefined;
    const same = (a: Call, b: Call): boolean =>
      a.statement === b.statement &&
      a.applied === b.applied &&
      a.bindings.every((line, i) => line === b.bindings[i]);
    for (let period = 1; period <= WINDOW / ROUNDS; period++) {
      if (calls.every((call, i) => i < period || same(call, calls[i - period])))
        return this.fromItsStart(driving(calls.slice(0, period)));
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
    const call = { statement, applied, bindings: rest.filter((line) => /^\S+ --> /.test(line)) };
    // A conditional statement is counted when its condition is tried, which may be all that ever happens.
    if (!applied || statement.condition.length === 0) {
      const first = this.earliest.get(statement) ?? [];
      if (first.length < 3) this.earliest.set(statement, [...first, call]);
      this.count++;
    }
    if (this.calls.push(call) > 2 * WINDOW) this.calls = this.calls.slice(-WINDOW);
  }

  /** Turns a circle so that it begins with the statement by which the run entered it. */
  private fromItsStart(circle: Call[]): Call[] {
    const used = new Set(circle.map(({ statement }) => statement));
    const entry = [...this.earliest.keys()].find((statement) => used.has(statement));
    const at = circle.findIndex(({ statement }) => statement === entry);
    return [...circle.slice(at), ...circle.slice(0, at)];
  }
}
