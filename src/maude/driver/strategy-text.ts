import { excerptOf, SliceError } from '../../errors.js';
import { nest } from '../../source/lexer.js';
import { tokenize } from '../../source/user-text.js';
import {
  IDLE,
  type Application,
  type Call,
  type Definition,
  type Matching,
  type Strategy,
} from '../../strategy/strategy.js';
import type { Fragment, Theory } from '../../term/theory.js';
import type { Operator, Sort, Term } from '../../term/types.js';
import { endOfName, TermReader } from '../output/read-term.js';
import { readCondition } from '../output/read-theory.js';

/** The end of a label or a strategy's name, which unlike a sort's takes in no bracket. */
const NAME = /(?:`.|[^\s()[\]{},])+/y;

/** For each `?` of a text: how many parentheses are open there. */
function depthsOfTests(text: string): number[] {
  let depth = 0;
  return tokenize(text).flatMap((token) => {
    depth = nest(depth, token);
    return token === '?' ? [depth] : [];
  });
}

/** Reads strategies as Maude prints them with `set print mixfix off`. */
export class StrategyReader {
  private readonly terms: TermReader;
  private readonly labels: ReadonlySet<string | undefined>;
  /** The kinds of the arguments of each strategy that has the name. */
  private readonly declared = new Map<string, Sort[][]>();
  /** Maude takes two calls without arguments for the same when it looks for cycles. */
  private readonly constants = new Map<string, Call>();
  private text = '';
  private at = 0;
  /** For each `?` still to come: how many parentheses were open there in the user's text. */
  private depths: number[] = [];

  /** `declarations` is the answer to `show strats`. */
  constructor(theory: Theory, declarations: string) {
    // A reader of its own takes no variable for a constant of the run's term.
    this.terms = new TermReader(theory.store);
    this.labels = new Set(
      theory.statements.flatMap(({ kind, label }) => (kind === 'rule' ? [label] : [])),
    );
    for (const [, name, domain] of declarations.matchAll(/^strat (\S+)(?: : (.*?))? @ /gm)) {
      const kinds = domain?.split(' ').map((sort) => theory.signature.sort(sort).kind) ?? [];
      this.declared.set(name, [...(this.declared.get(name) ?? []), kinds]);
    }
  }

  /** `written` is the user's own text of it. */
  strategy(text: string, written: string): Strategy {
    this.start(text, written);
    const strategy = this.conditional();
    if (this.at < text.length) throw this.unreadable();
    return strategy;
  }

  /** A line of `show sds`. Nothing if it is `nonexec`. */
  definition(line: string, written = ''): Definition | undefined {
    this.start(line, written);
    this.at = line.indexOf(' ') + 1;
    const head = this.call(this.name());
    this.expect(' := ');
    const body = this.conditional();
    const condition = this.takes(' if ') ? this.condition() : [];
    const attributes = line.slice(this.at).replace(/"(?:\\.|[^"\\])*"/g, '');
    if (!/^( \[.*\])? \.$/.test(attributes)) throw this.unreadable();
    return /(?<!label)[[ ]nonexec[\] ]/.test(attributes) ? undefined : { head, body, condition };
  }

  private start(text: string, written: string): void {
    const depths = text.includes(' ? ') ? depthsOfTests(written) : [];
    const agree = depths.length > 0 && depths.length === depthsOfTests(text).length;
    [this.text, this.at, this.depths] = [text, 0, agree ? depths.reverse() : []];
  }

  /**
   * Maude prints `(a ? b : c) ? d : e` and `a ? b : (c ? d : e)` alike. A `?` continues the failure
   * branch of the one before it unless the user wrote it outside that one's parentheses.
   */
  private conditional(floor = 0): Strategy {
    let strategy = this.alternatives();
    while ((this.depths.at(-1) ?? floor) >= floor && this.takes(' ? ')) {
      const depth = this.depths.pop() ?? 0;
      const success = this.conditional();
      this.expect(' : ');
      strategy = { kind: 'conditional', test: strategy, success, failure: this.conditional(depth) };
    }
    return strategy;
  }

  private alternatives(): Strategy {
    const union = (): Strategy => this.joined('|', () => this.joined(';', () => this.iteration()));
    return this.separated(' or-else ', union).reduceRight((failure, test) => ({
      kind: 'conditional',
      test,
      success: IDLE,
      failure,
    }));
  }

  private joined(kind: ';' | '|', part: () => Strategy): Strategy {
    const parts = this.separated(` ${kind} `, part);
    return parts.length === 1 ? parts[0] : { kind, parts };
  }

  private separated<T>(separator: string, item: () => T): T[] {
    const items = [item()];
    while (this.takes(separator)) items.push(item());
    return items;
  }

  private iteration(): Strategy {
    for (let body = this.atom(); ;) {
      const kind = (['*', '+', '!'] as const).find(
        (sign) => this.takes(` ${sign}`) || this.takes(sign),
      );
      if (!kind) return body;
      body = { kind, body };
    }
  }

  private atom(): Strategy {
    if (this.takes('(')) return this.closed(this.conditional(), ')');
    const name = this.name();
    if (name === 'idle' || name === 'fail') return { kind: name };
    const matching = /^([xa]?)match(rew)?$/.exec(name);
    if (matching && this.takes(' '))
      return this.matching(matching[1] as Matching['prefix'], !!matching[2]);
    if (this.text[this.at] !== '(')
      return this.declared.has(name) &&
        !this.labels.has(name) &&
        !/[[{]/.test(this.text[this.at] ?? '')
        ? this.call(name)
        : this.application(name);
    const open = this.at;
    try {
      if (this.declared.has(name)) return this.call(name);
    } catch (error) {
      // A strategy may be called `one` or `test` too.
      if (!(error instanceof SliceError) || !/^(top|try|one|not|test)$/.test(name)) throw error;
    }
    this.at = open + 1;
    const body = this.closed(this.conditional(), ')');
    if (name === 'top') return { ...(body as Application), top: true };
    if (name === 'try') return { kind: 'conditional', test: body, success: IDLE, failure: IDLE };
    if (name === 'one' || name === 'not' || name === 'test') return { kind: name, body };
    throw this.unreadable();
  }

  private application(name: string): Application {
    const assignment = (): [Operator, Term] => {
      const { op } = this.term();
      this.expect(' <- ');
      return [op, this.term(op.kind)];
    };
    const given = this.takes('[') ? this.closed(this.separated(', ', assignment), ']') : [];
    const strategies = this.takes('{')
      ? this.closed(
          this.separated(', ', () => this.conditional()),
          '}',
        )
      : [];
    return {
      kind: 'application',
      label: name === 'all' ? undefined : name,
      top: false,
      given,
      strategies,
    };
  }

  private call(name: string): Call {
    const { terms } = this;
    if (this.takes('()') || !this.takes('(')) {
      if (!this.constants.has(name)) this.constants.set(name, { kind: 'call', name, args: [] });
      return this.constants.get(name) as Call;
    }
    const reading = (): ReturnType<TermReader['readings']> => {
      const readings = terms.readings(this.text, this.at);
      this.at = terms.end;
      return readings;
    };
    const readings = this.closed(this.separated(', ', reading), ')');
    for (const kinds of this.declared.get(name) ?? []) {
      const args = readings.flatMap(
        (arg, i) => (kinds[i] && terms.resolver.choose(arg, kinds[i])) ?? [],
      );
      if (args.length === readings.length && args.length === kinds.length)
        return { kind: 'call', name, args };
    }
    throw this.unreadable();
  }

  private matching(prefix: Matching['prefix'], rewrites: boolean): Matching {
    const pattern = this.term();
    const condition = this.takes(' such that ') ? this.condition() : [];
    const parts: Matching['parts'][number][] = [];
    if (rewrites) this.expect(' by ');
    // A comma may also part the strategies of a rule's fragments.
    const isPart = (): boolean =>
      this.text.startsWith(' using ', endOfName(this.text, this.at + 2));
    while (rewrites && (parts.length === 0 || (isPart() && this.takes(', ')))) {
      const variable = this.term().op;
      this.expect(' using ');
      parts.push({ variable, strategy: this.iteration() });
    }
    return { kind: 'match', prefix, pattern, condition, parts };
  }

  private term(kind?: Sort): Term {
    const { terms } = this;
    const term = terms.resolver.choose(terms.readings(this.text, this.at), kind);
    if (!term) throw this.unreadable();
    this.at = terms.end;
    return term;
  }

  private condition(): Fragment[] {
    const condition = readCondition(this.text, this.at, this.terms);
    this.at = this.terms.end;
    return condition;
  }

  private name(): string {
    NAME.lastIndex = this.at;
    const [name] = NAME.exec(this.text) ?? [];
    if (!name) throw this.unreadable();
    this.at += name.length;
    return name;
  }

  private takes(token: string): boolean {
    const found = this.text.startsWith(token, this.at);
    if (found) this.at += token.length;
    return found;
  }

  private expect(token: string): void {
    if (!this.takes(token)) throw this.unreadable();
  }

  private closed<T>(value: T, bracket: string): T {
    this.expect(bracket);
    return value;
  }

  private unreadable(): SliceError {
    return new SliceError('self-check', 'cannot read a strategy that Maude printed', {
      excerpt: excerptOf(this.text.slice(Math.max(0, this.at - 60))),
    });
  }
}
