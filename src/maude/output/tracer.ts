/**
 * What did Maude say? This folder reads what it prints: terms, the listing of a module, meta-terms,
 * and here the tracer's blocks, each of which becomes an event that is known by its redex.
 *
 *     *********** equation
 *     eq double(N) = _+_(N, N) .       events.equations.get(double(3)) has this statement,
 *     N --> 3                          this binding
 *     double(3)
 *     --->
 *     _+_(3, 3)                        and this contractum
 */
import { SliceError } from '../../errors.js';
import type { Statement, Theory } from '../../term/theory.js';
import type { Operator, Substitution, Term } from '../../term/types.js';
import { EventTable, type Event } from '../../trace/events.js';
import { Matcher } from '../../trace/replay/match.js';
import { endOfName, type TermReader } from './read-term.js';

const HEADER = '*********** ';
const STAR = HEADER.charCodeAt(0);

/** An event that keeps the lines that Maude printed, and reads a term from them when it is wanted. */
export class TracedEvent implements Event {
  private source: Term | undefined;
  private result: Term | undefined;
  private values: Map<Operator, Term> | undefined;

  constructor(
    readonly order: number,
    readonly statement: Statement | undefined,
    /** The lines after the header. */
    readonly lines: readonly string[],
    protected readonly terms: TermReader,
  ) {}

  get redex(): Term {
    const { lines, statement } = this;
    if (this.source) return this.source;
    const last = lines[lines.length - 1];
    const text =
      statement?.kind === 'membership'
        ? last.slice(last.indexOf(': ') + 2, last.lastIndexOf(' becomes '))
        : lines[lines.length - 3];
    return (this.source = statement
      ? this.terms.read(text, statement.left.op.kind)
      : this.builtInRedex(text));
  }

  binding(variable: Operator): Term {
    let value = this.values?.get(variable);
    if (value) return value;
    const { lines, terms } = this;
    for (let i = 1; !value && i < lines.length; i++) {
      const end = lines[i].startsWith(variable.name) ? variable.name.length : -1;
      if (end >= 0 && lines[i].startsWith(' --> ', end)) value = this.valueAt(i, end, variable);
    }
    // Maude may spell a sort, or a kind, in another way than we do.
    for (let i = 1; !value && i < lines.length; i++) {
      const end = endOfName(lines[i], 0);
      if (!lines[i].startsWith(' --> ', end)) continue;
      const named = terms.resolver.choose(
        terms.resolver.leaf(lines[i].slice(0, end)),
        variable.kind,
      );
      if (named?.op === variable) value = this.valueAt(i, end, variable);
    }
    if (!value)
      throw new SliceError('self-check', `Maude's trace gives no value for ${variable.name}`);
    (this.values ??= new Map()).set(variable, value);
    return value;
  }

  contractum(): Term {
    return (this.result ??= this.terms.read(this.contractumLine(), this.redex.op.kind));
  }

  groups(): readonly Term[] {
    const { args } = this.terms.written(this.contractumLine(), 0, this.redex.op.kind);
    return args.map(({ term }) => this.terms.resolver.interned(term));
  }

  /** A user's operator may look just like the built-in one. The result tells namesakes apart. */
  private builtInRedex(text: string): Term {
    const { terms } = this;
    const readings = terms.readings(text, 0);
    if (terms.end !== text.length) return terms.read(text);
    if ('op' in readings) return readings;
    const hooked = readings.filter(({ op }) => op.hook);
    return terms.resolver.pair(
      hooked.length > 0 ? hooked : readings,
      terms.readings(this.contractumLine(), 0),
    )[0];
  }

  private valueAt(line: number, nameEnd: number, { kind }: Operator): Term | undefined {
    const { terms } = this;
    return terms.resolver.choose(terms.readings(this.lines[line], nameEnd + ' --> '.length), kind);
  }

  private contractumLine(): string {
    return this.lines[this.lines.indexOf('--->') + 1];
  }
}

/** An event that Maude printed without its substitution, which a match of the redex gives again. */
class UnboundEvent extends TracedEvent {
  private matched: Substitution | undefined;

  constructor(
    private readonly theory: Theory,
    ...parts: ConstructorParameters<typeof TracedEvent>
  ) {
    super(...parts);
  }

  override binding(variable: Operator): Term {
    return (this.matched ??= this.match()).get(variable) ?? super.binding(variable);
  }

  private match(): Substitution {
    const { theory, redex } = this;
    const { kind, left, right } = this.statement as Statement;
    // Maude has checked the sorts.
    const matcher = new Matcher(theory, { has: () => true });
    matcher.matchTop(
      left,
      redex,
      (context) =>
        kind === 'membership' ||
        context(theory.store.substitute(right, matcher.values)) === this.contractum(),
    );
    return matcher.values;
  }
}

type BlockKind = 'equation' | 'rule' | 'membership axiom';

/** Reads the output of `set trace on` as it arrives, into a table of distinct events. */
export class TraceReader {
  /** The rules applied outside any condition, in order. */
  readonly rules: Event[] = [];
  /** The lines that are no part of the trace: results, solutions and warnings. */
  readonly answers: string[] = [];
  /** How many steps Maude has reported. */
  count = 0;
  private kind: BlockKind | undefined;
  private block: string[] = [];
  private depth = 0;
  /** For each equation, as Maude prints it: the redexes that it was seen on. */
  private readonly redexes = new Map<string, Set<string>>();
  private readonly seen = new Map<string, Event | undefined>();
  private readonly branches = new Map<string, boolean>();
  private make = (...parts: ConstructorParameters<typeof TracedEvent>): Event =>
    new TracedEvent(...parts);

  constructor(
    private readonly terms: TermReader,
    private readonly statements: ReadonlyMap<string, Statement>,
    /** True if the rules outside conditions are all steps of the run, and need not be looked up. */
    private readonly linear = false,
    readonly events = new EventTable(),
  ) {}

  /** For a trace that has no substitutions. */
  matchWith(theory: Theory): void {
    this.make = (...parts) => new UnboundEvent(theory, ...parts);
  }

  read(lines: readonly string[]): void {
    for (const line of lines) {
      if (line.charCodeAt(0) === STAR && line.startsWith(HEADER)) this.header(line);
      else if (this.kind) {
        const { block } = this;
        block.push(line);
        const done =
          this.kind === 'membership axiom'
            ? block.length > 1 && / becomes [^\s"]+$/.test(line)
            : block[block.length - 2] === '--->';
        if (done) this.finish(this.kind, block);
      } else if (/^(result |Solution \d|No (more )?solution|Warning: )/.test(line))
        this.answers.push(line);
    }
  }

  private header(line: string): void {
    const title = line.slice(HEADER.length);
    this.kind = undefined;
    if (title === 'equation' || title === 'rule' || title === 'membership axiom') {
      this.kind = title;
      this.block = [];
    } else if (title.endsWith('condition fragment'))
      this.depth += title.includes('solving') ? 1 : -1;
  }

  private finish(kind: BlockKind, lines: readonly string[]): void {
    this.kind = undefined;
    this.count++;
    if (kind === 'membership axiom') return this.membership(lines);
    const redex = lines[lines.length - 3];
    if (kind === 'rule') return this.rule(lines);
    if (this.isBranch(lines[0])) return;
    let seen = this.redexes.get(lines[0]);
    if (!seen) this.redexes.set(lines[0], (seen = new Set<string>()));
    if (seen.has(redex)) return;
    const event = this.event(lines);
    if (!event) return;
    seen.add(redex);
    const memo = lines[0].startsWith('(memo');
    if (!memo) this.events.addEquation(event);
    // The table also remembers that a term is in normal form, which is no step.
    else if (event.contractum() !== event.redex) this.events.addRemembered(event);
  }

  private rule(lines: readonly string[]): void {
    const statement = this.linear && this.depth === 0 && this.statements.get(lines[0]);
    if (statement) return void this.rules.push(this.make(this.count, statement, lines, this.terms));
    const known = (event: Event): boolean =>
      (event as TracedEvent).lines.every((line, i) => line === lines[i]);
    let event = this.event(lines);
    if (!event) return;
    const earlier = this.events.rules.get(event.redex)?.find(known);
    if (earlier) event = earlier;
    else this.events.addRule(event);
    if (this.depth === 0) this.rules.push(event);
  }

  private membership(lines: readonly string[]): void {
    const last = lines[lines.length - 1];
    const redex = last.slice(last.indexOf(': ') + 2, last.lastIndexOf(' becomes '));
    const key = `${lines[0]} ${redex}`;
    if (this.seen.has(key)) return;
    const event = this.event(lines);
    this.seen.set(key, event);
    if (event) this.events.addMembership(event);
  }

  /** Conditionals are evaluated without their events, which are long and many. */
  private isBranch(line: string): boolean {
    if (line.charCodeAt(0) !== 40) return false;
    let branch = this.branches.get(line);
    if (branch === undefined) {
      const name = line.slice(line.indexOf('symbol ') + 7, -1);
      branch = this.terms.store.signature.polymorph(name)?.hook === 'BranchSymbol';
      this.branches.set(line, branch);
    }
    return branch;
  }

  /** Nothing for the steps that a meta-level call takes in some other module. */
  private event(lines: readonly string[]): Event | undefined {
    const statement = this.statements.get(lines[0]);
    if (!statement && !lines[0].startsWith('(')) return undefined;
    try {
      const event = this.make(this.count, statement, lines, this.terms);
      return event.redex && event;
    } catch (error) {
      if (error instanceof SliceError) return undefined;
      throw error;
    }
  }
}
