import { SliceError } from '../errors.js';
import { Theory, type Statement } from '../term/theory.js';
import type { Operator, Sort, Term } from '../term/types.js';
import { variablesIn } from './bindings.js';
import { ClosedCalls } from './replay/closed-calls.js';
import type { Recording } from './derivation.js';
import { EventTable, type Event } from './events.js';
import { RestoredTerms, TermWriter, type PortableTerms } from './portable-terms.js';

export const PORTABLE_VERSION = 1;

/** Plain data, in which an array starts with a tag that says what it stands for. */
type Encoded = null | boolean | number | string | Encoded[] | { [key: string]: Encoded };

/** A part that could not be read is null, and fails only if a slice asks for it, as it would have. */
type Part = number | null;
type PortableEvent = readonly [
  order: number,
  statement: number,
  redex: number,
  contractum: Part,
  groups: readonly number[] | null,
  ...bindings: Part[],
];

/** A recording as JSON can hold it, with other data that may refer to its terms. */
export interface Portable {
  readonly version: typeof PORTABLE_VERSION;
  readonly name: string;
  readonly terms: PortableTerms;
  readonly statements: Encoded;
  readonly events: readonly PortableEvent[];
  readonly tables: Readonly<Record<keyof typeof ADDERS, readonly number[]>>;
  /** For a heavy run: the closed functions, and the results of their calls. */
  readonly closed: Encoded;
  readonly start: number;
  readonly rest: Encoded;
}

const ADDERS = {
  equations: 'addEquation',
  remembered: 'addRemembered',
  rules: 'addRule',
  memberships: 'addMembership',
} as const;

function attempt<T>(read: () => T): T | null {
  try {
    return read();
  } catch (error) {
    if (error instanceof SliceError) return null;
    throw error;
  }
}

/** Every event goes along, used or not: another criterion may ask why a condition failed. */
export function pack<Extra>(recording: Recording, extra: Extra): Portable {
  const { theory, events: table, start, ...rest } = recording;
  const { store, signature } = theory;
  const closed = table.heavy?.closed;
  const writer = new TermWriter(store);
  const statements = new Map(theory.statements.map((statement, i) => [statement, i]));
  const numbers = new Map<Event, number>();
  const events: PortableEvent[] = [];

  const add = (event: Event): number => {
    const known = numbers.get(event);
    if (known !== undefined) return known;
    const { order, statement, redex } = event;
    numbers.set(event, events.length);
    const rewrites = statement?.kind !== 'membership';
    events.push([
      order,
      statement ? (statements.get(statement) as number) : -1,
      redex.id,
      rewrites ? attempt(() => event.contractum().id) : null,
      // Only the evaluation of equations looks at nesting, and a rule's contractum is a whole state.
      statement?.kind === 'equation' && redex.op.assoc
        ? attempt(() => event.groups?.().map(({ id }) => id) ?? null)
        : null,
      ...(statement ? variablesIn(statement) : []).map((v) => attempt(() => event.binding(v).id)),
    ]);
    return events.length - 1;
  };
  const listed = (name: keyof typeof ADDERS): number[] => [...table[name].values()].flat().map(add);

  // This recurses on the shape of the records only: a term is one number.
  const encode = (value: unknown): Encoded => {
    if (value === undefined) return ['undefined'];
    if (typeof value !== 'object' || value === null) return value as Encoded;
    if (Array.isArray(value)) return ['list', value.map(encode)];
    if (value instanceof Map) return ['map', [...value].map(encode)];
    if ('contractum' in value) return ['event', add(value as Event)];
    const { id, name } = value as Sort;
    if (store.terms[id] === value) return ['term', id];
    if (signature.operators[id] === value) return ['operator', id];
    if (typeof name === 'string' && signature.findSort(name) === value) return ['sort', name];
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, encode(part)]));
  };

  return {
    version: PORTABLE_VERSION,
    name: theory.name,
    statements: encode(theory.statements),
    tables: {
      equations: listed('equations'),
      remembered: listed('remembered'),
      rules: listed('rules'),
      memberships: listed('memberships'),
    },
    events,
    closed: encode(closed && [[...closed.functions], closed.results]),
    start: writer.tree(start),
    rest: encode({ ...rest, extra }),
    terms: writer.finish(),
  };
}

class RestoredEvent implements Event {
  readonly order: number;
  readonly statement: Statement | undefined;
  readonly redex: Term;

  constructor(
    private readonly data: PortableEvent,
    private readonly terms: RestoredTerms,
    statements: readonly Statement[],
  ) {
    this.order = data[0];
    this.statement = statements[data[1]];
    this.redex = terms.store.terms[data[2]];
  }

  binding(variable: Operator): Term {
    const index = this.statement ? variablesIn(this.statement).indexOf(variable) : -1;
    return this.terms.store.terms[
      present(index < 0 ? null : (this.data[5 + index] as Part), variable.name)
    ];
  }

  contractum(): Term {
    return this.terms.store.terms[present(this.data[3], 'the result of a step')];
  }

  groups(): readonly Term[] {
    return this.data[4]?.map((id) => this.terms.store.terms[id]) ?? [];
  }
}

function present(part: Part, what: string): number {
  if (part === null) throw new SliceError('self-check', `Maude's trace gives no value for ${what}`);
  return part;
}

export function unpack<Extra>(portable: Portable): { recording: Recording; extra: Extra } {
  if (portable.version !== PORTABLE_VERSION)
    throw new SliceError('bad-input', `cannot read a recording of version ${portable.version}`);
  const terms = new RestoredTerms(portable.terms);
  const { store } = terms;
  const decode = (value: Encoded): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (!Array.isArray(value))
      return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, decode(part)]));
    const [tag, content] = value;
    if (tag === 'list') return (content as Encoded[]).map(decode);
    if (tag === 'map') return new Map((content as Encoded[]).map(decode) as [unknown, unknown][]);
    if (tag === 'event') return events[content as number];
    if (tag === 'term') return store.terms[content as number];
    if (tag === 'operator') return store.signature.operators[content as number];
    return tag === 'sort' ? store.signature.sort(content as string) : undefined;
  };
  const statements = decode(portable.statements) as Statement[];
  const events = portable.events.map((data) => new RestoredEvent(data, terms, statements));
  const theory = new Theory(portable.name, store, statements);
  const [functions, results] = (decode(portable.closed) ?? []) as [Operator[]?, Map<Term, Term>?];
  const closed = functions && new ClosedCalls(new Set(functions), results);
  const table = new EventTable(closed && { theory, closed });
  for (const name of Object.keys(ADDERS) as (keyof typeof ADDERS)[])
    for (const number of portable.tables[name]) table[ADDERS[name]](events[number]);
  const { extra, ...rest } = decode(portable.rest) as Recording & { extra: Extra };
  return {
    recording: { ...rest, theory, events: table, start: terms.nested(portable.start) },
    extra,
  };
}
