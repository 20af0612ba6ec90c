import { termText } from '../../source/user-text.js';
import { print } from '../../term/print.js';
import { variablesOf } from '../../term/store.js';
import type { Statement, Theory } from '../../term/theory.js';
import type { Query } from '../../trace/query.js';
import type { TermReader, Written } from '../output/read-term.js';
import { readTerms, readTheory } from '../output/read-theory.js';
import { throwOnWarning } from '../output/warnings.js';
import type { Session } from './session.js';
import { LIST_STATEMENTS } from './tags.js';

/** A session together with its module, read into terms. */
export interface Specification {
  readonly session: Session;
  readonly theory: Theory;
  readonly terms: TermReader;
  /** The statements by the line that the tracer prints for each. */
  readonly statementsByText: ReadonlyMap<string, Statement>;
}

/** What Maude says of its current module, part by part as it comes. */
export interface Listing {
  readonly signature: Promise<string[]>;
  readonly statements: Promise<string>;
}

export const listModule = ({ maude }: Session): Listing => ({
  signature: Promise.all(['sorts', 'kinds', 'ops'].map((what) => maude.ask(`show ${what} .`))),
  statements: maude.ask(LIST_STATEMENTS),
});

/** Reads the session's current module, into a new store of terms. A listing may be read many times. */
export async function readSpecification(
  session: Session,
  listing = listModule(session),
): Promise<Specification> {
  const [terms, statements, tagOf] = await Promise.all([
    // We read the signature while Maude lists the statements.
    listing.signature.then(([sorts, kinds, ops]) => readTerms({ sorts, kinds, ops })),
    listing.statements,
    session.tags(),
  ]);
  const read = readTheory(session.module, terms, statements, (line) => {
    const tag = tagOf(line);
    if (tag === undefined) return undefined;
    const { location, text } = session.statementSource(tag);
    return { tag, ...location, text };
  });
  return { session, ...read };
}

/** Has Maude parse a user's term. `what` names it in an error: "the term", "the pattern". */
export async function parseTerm(
  { session, terms, theory }: Specification,
  text: string,
  what: string,
): Promise<Written> {
  const answer = await session.maude.ask(`parse ${termText(text, what)} .`);
  throwOnWarning(answer, what, text);
  const colon = answer.indexOf(': ');
  const sort = theory.signature.sort(answer.slice(0, colon).trim());
  return terms.written(answer, colon + 2, sort.kind);
}

/** As `parseTerm`, for the term that a run starts from. Maude treats its variables as constants. */
export async function parseSubject(spec: Specification, text: string): Promise<Written> {
  const written = await parseTerm(spec, text, 'the term');
  spec.terms.resolver.treatAsData(variablesOf(written.term));
  // Maude will get our text of it, in which a flat list is nested.
  return spec.terms.written(print(written, { style: 'prefix' }), 0, written.op.kind);
}

/** `reduce modelCheck(T, F)`, as a user writes it, is a check. Only Maude can tell where T ends. */
export async function asChecked(spec: Specification, query: Query): Promise<Query> {
  const checkers = spec.theory.signature.hooked('ModelCheckerSymbol');
  if (query.command !== 'reduce' || checkers.length === 0) return query;
  const { op, args } = await parseTerm(spec, query.term, 'the term');
  if (!checkers.includes(op) && !(op.name === 'modelCheck+' && args.length === 2)) return query;
  const [term, formula] = args.map((arg) => print(arg, { style: 'exact' }));
  return { command: 'check', term, formula };
}
