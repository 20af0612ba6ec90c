import { SliceError } from '../../errors.js';
import type { TermStore } from '../../term/store.js';
import type { Operator, Sort, Term, Tree } from '../../term/types.js';
import { comesNext, type Neighbours, type Spelling } from './resolve-ahead.js';
import { Resolver, type Readings } from './resolve.js';

/** A term as Maude built it from the text, before any axiom flattened or collapsed it. */
export interface Written extends Tree {
  readonly args: readonly Written[];
  /** For an inner list of a long one, it takes `Resolver.interned` to make this a term of the store. */
  readonly term: Term;
}

const [SPACE, QUOTE, OPEN, CLOSE, COMMA, DOT, BACKSLASH, BACKQUOTE] = [...' "(),.\\`'].map((c) =>
  c.charCodeAt(0),
);

/** 1 for the characters that may end a name or change how it is scanned. */
const SPECIAL = new Uint8Array(128);
for (const c of ' "(),`[]{}\n') SPECIAL[c.charCodeAt(0)] = 1;

/** The end of the name that starts at `start`. A sort inside it may hold commas: `M:Map{A,B}`. */
export function endOfName(text: string, start: number): number {
  let depth = 0;
  let i = start;
  for (; i < text.length; i++) {
    const c = text.charCodeAt(i);
    if (c >= 128 || SPECIAL[c] === 0) continue;
    if (c === BACKQUOTE) i++;
    else if (c === QUOTE) {
      for (i++; i < text.length && text.charCodeAt(i) !== QUOTE; i++)
        if (text.charCodeAt(i) === BACKSLASH) i++;
    } else if (c === 91 || c === 123) depth++;
    else if (c === 93 || c === 125) {
      if (depth-- === 0) break;
    } else if (c !== COMMA || depth === 0) break;
  }
  return Math.min(i, text.length);
}

/** Reads terms as Maude prints them with `set print mixfix off`, without recursion. */
export class TermReader {
  readonly resolver: Resolver;
  /** Where the last term ended. */
  end = 0;
  /** The names of the associative operators. */
  private readonly lists: ReadonlySet<string>;

  constructor(readonly store: TermStore) {
    this.resolver = new Resolver(store);
    this.lists = new Set(store.signature.operators.flatMap((op) => (op.assoc ? op.name : [])));
  }

  /** The term that is all of `text`. `kind` settles a term that Maude left for its context to settle. */
  read(text: string, kind?: Sort): Term {
    const term = this.resolver.choose(this.readings(text, 0), kind);
    if (!term || this.end !== text.length) throw unreadable(text, this.end);
    return term;
  }

  /** Every way to read the term that starts at `start`, one for each kind it could have. */
  readings(text: string, start: number): Readings {
    const { resolver } = this;
    // A guess would skip the nesting inside an element.
    const neighbours = resolver.groups ? undefined : resolver.neighbours;
    return this.parse<Readings>(text, start, resolver, neighbours);
  }

  /** The term that starts at `start`, with the nesting that it was printed with. */
  written(text: string, start = 0, kind?: Sort): Written {
    const { resolver } = this;
    const root = this.parse<Parsed>(text, start, {
      leaf: (name) => ({ name, args: [], readings: resolver.leaf(name) }),
      apply: (name, args, inner) => ({
        name,
        args,
        readings: resolver.apply(
          name,
          args.map((arg) => arg.readings),
          inner,
        ),
      }),
      restrict: (parsed, sort) => ({
        ...parsed,
        readings: resolver.restrict(parsed.readings, sort),
      }),
    });
    const result: Written[] = [];
    const stack: [Parsed, Sort | undefined, Written[]][] = [[root, kind, result]];
    for (let next = stack.pop(); next; next = stack.pop()) {
      const [parsed, wanted, siblings] = next;
      const term = resolver.choose(parsed.readings, wanted);
      if (!term) throw unreadable(text, start);
      if (parsed.args.length === 0) {
        siblings.push(asWritten(term));
        continue;
      }
      const { op, count } = resolver.operator(
        parsed.name,
        parsed.args.map((arg) => arg.readings),
        term.op.kind,
      );
      const args: Written[] = [];
      siblings.push({ op, count, args, term });
      for (let i = parsed.args.length - 1; i >= 0; i--)
        stack.push([parsed.args[i], kindAt(op, i), args]);
    }
    return result[0];
  }

  private parse<T>(text: string, start: number, build: Builder<T>, neighbours?: Neighbours): T {
    let open: Application<T> | undefined;
    let i = start;
    for (;;) {
      let value: T;
      let guess = open?.last?.next;
      if (guess && comesNext(guess, text, i)) {
        value = guess.term as T;
        i += guess.text.length;
      } else {
        guess = undefined;
        const end = endOfName(text, i);
        const name = text.slice(i, end);
        if (text.charCodeAt(end) === OPEN) {
          const list = neighbours !== undefined && this.lists.has(name);
          i = end + 1;
          open = { name, args: [], list, start: i, last: undefined, outer: open };
          continue;
        }
        if (end === i) throw unreadable(text, i);
        value = build.leaf(name);
        i = end;
      }
      for (;;) {
        const c = text.charCodeAt(i);
        if (c === SPACE && text.startsWith(' :: ', i)) {
          const sortEnd = endOfName(text, i + 4);
          value = build.apply(`_::\`${text.slice(i + 4, sortEnd)}`, [value], false);
          i = sortEnd;
          continue;
        }
        if (!open) {
          this.end = i;
          return value;
        }
        if (c !== COMMA && c !== CLOSE) throw unreadable(text, i);
        const { name, args, last }: Application<T> = open;
        args.push(value);
        if (open.list) {
          const spelling: Spelling | undefined =
            guess ??
            (Array.isArray(value)
              ? undefined
              : neighbours?.spelling(value as Term, text, open.start, i));
          if (last) last.next = spelling;
          open.last = spelling;
          guess = undefined;
        }
        if (c === COMMA) {
          open.start = i += text.charCodeAt(i + 1) === SPACE ? 2 : 1;
          break;
        }
        i++;
        open = open.outer;
        if (name !== '') value = build.apply(name, args.slice(), open?.name === name);
        else if (args.length > 1) throw unreadable(text, i);
        else if (text.charCodeAt(i) === DOT) {
          const sortEnd = endOfName(text, i + 1);
          value = build.restrict(value, text.slice(i + 1, sortEnd));
          i = sortEnd;
        }
      }
    }
  }
}

/** An application whose arguments are being read. A parenthesis is one with no name. */
interface Application<T> {
  readonly name: string;
  readonly args: T[];
  readonly outer: Application<T> | undefined;
  /** True if its elements are guessed at. */
  readonly list: boolean;
  /** Where the current argument starts, and the one before it. */
  start: number;
  last: Spelling | undefined;
}

interface Builder<T> {
  leaf(name: string): T;
  apply(name: string, args: T[], inner: boolean): T;
  restrict(value: T, sort: string): T;
}

interface Parsed {
  readonly name: string;
  readonly args: readonly Parsed[];
  readonly readings: Readings;
}

const kindAt = (op: Operator, index: number): Sort =>
  op.domain[Math.min(index, op.domain.length - 1)];

/** A constant or numeral, whose depth is at most three. */
const asWritten = (term: Term): Written => ({ ...term, args: term.args.map(asWritten), term });

function unreadable(text: string, at: number): SliceError {
  return new SliceError('self-check', 'cannot read a term that Maude printed', {
    excerpt: text.slice(Math.max(0, at - 60), at + 60),
  });
}
