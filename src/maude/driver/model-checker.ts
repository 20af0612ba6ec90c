import { SliceError } from '../../errors.js';
import { print } from '../../term/print.js';
import type { Theory } from '../../term/theory.js';
import type { Operator, Sort, Term } from '../../term/types.js';
import { readOperatorName, unquoteSort } from '../output/op-name.js';
import type { Session } from '../session/session.js';
import type { Specification } from '../session/specification.js';
import { hasWarning, parseAtKind, prefix, reduceAll, resultsOf, unexpected } from './evaluate.js';
import { extensionText } from './extension.js';

const HOOK = 'ModelCheckerSymbol';

const ROLES = [
  'true',
  'false',
  'not',
  'next',
  'and',
  'or',
  'until',
  'release',
  'satisfies',
  'deadlock',
  'transitionList',
  'counterexample',
] as const;

/** The operators of the LTL model checker by their role, under whatever names the user gave them. */
export type ModelChecker = Readonly<Record<(typeof ROLES)[number] | 'modelCheck', Operator>>;

const ADDED_IMPORT = '+MODEL-CHECKER';

/** The session's module as the user knows it, without the import that `checkingModule` may add. */
export const userModule = ({ module }: Session): string =>
  module.endsWith(ADDED_IMPORT) ? module.slice(0, -ADDED_IMPORT.length) : module;

/**
 * Makes the session's module one that can be model checked. If it defines propositions but does not
 * import MODEL-CHECKER, a module that adds the import becomes the session's.
 */
export async function checkingModule(session: Session): Promise<void> {
  const { maude, module } = session;
  const ops = await maude.ask('show ops .');
  if (new RegExp(`id-hook ${HOOK}\\b`).test(ops)) return;
  if (!/^op _\|=_ : (\S*[[,])?State([\],]\S*)? (\S*[[,])?Prop([\],]\S*)? /m.test(ops)) {
    throw new SliceError('bad-input', `${module} has no propositions to check`, {
      hint:
        'import SATISFACTION or MODEL-CHECKER, make the sort of your states a subsort of State, ' +
        'and define each proposition by equations on _|=_; or choose a module with --module',
    });
  }
  const name = module + ADDED_IMPORT;
  const answer = await maude.ask(await extensionText(session, name, ['including MODEL-CHECKER .']));
  if (hasWarning(answer) && !(await maude.ask('show ops .')).includes(HOOK)) {
    await session.select(module);
    throw new SliceError('bad-input', `MODEL-CHECKER cannot be added to ${module}`, {
      excerpt: answer.trim().replace(/^Warning: <standard input>, line \d+[^:]*: /gm, ''),
      hint: 'load model-checker, and import MODEL-CHECKER yourself, renaming what clashes',
    });
  }
  await session.select(name);
}

export const hasModelChecker = ({ theory }: Specification): boolean =>
  theory.signature.hooked(HOOK).length > 0;

const checkers = new WeakMap<Specification, Promise<ModelChecker>>();

export function modelCheckerOf(spec: Specification): Promise<ModelChecker> {
  const checker = checkers.get(spec) ?? readHooks(spec);
  checkers.set(spec, checker);
  return checker;
}

async function readHooks({ session, theory }: Specification): Promise<ModelChecker> {
  const { signature } = theory;
  const [modelCheck] = signature.hooked(HOOK);
  if (!modelCheck) {
    throw new SliceError('bad-input', `${theory.name} does not import MODEL-CHECKER`);
  }
  const listing = await session.maude.ask('show ops .');
  const declaration = listing.split(/^op /m).find((text) => text.includes(`id-hook ${HOOK}`)) ?? '';
  const hooked = (role: string): Operator => {
    const line = new RegExp(`op-hook ${role}Symbol \\((.*)\\)$`, 'm').exec(declaration)?.[1] ?? '';
    const { name, end } = readOperatorName(line);
    const [domain, range = ''] = unquoteSort(line.slice(end + ' : '.length)).split('~> ');
    const kinds = (domain.match(/\S+/g) ?? []).map((sort) => signature.findSort(sort)?.kind);
    const op = signature
      .named(name)
      .filter((op) => op.kind === signature.findSort(range)?.kind)
      .find((op) => op.domain.length === kinds.length && op.domain.every((k, i) => k === kinds[i]));
    if (!op) throw unexpected('show ops', declaration);
    return op;
  };
  const roles = Object.fromEntries(ROLES.map((role) => [role, hooked(role)]));
  return { ...roles, modelCheck } as ModelChecker;
}

/** What is asked of the runs. */
export interface Property {
  /** The LTL formula to refute, with its derived operators as written. */
  readonly formula: Term;
  /** `E f`, if that was asked. `formula` is then `~ f`. */
  readonly witnessed?: Term | undefined;
}

/** The LTL formula that a counterexample to the text refutes, or that a witness of it does. */
export const parseFormula = async (spec: Specification, text: string): Promise<Term> =>
  (await parseProperty(spec, text)).formula;

/** Parses an LTL formula, or one under the `A` or `E` of MODEL-CHECKER+. */
export async function parseProperty(spec: Specification, text: string): Promise<Property> {
  const checker = await modelCheckerOf(spec);
  const [, kind] = checker.modelCheck.domain;
  const quantifiers = quantifiersOf(spec.theory, checker);
  const parse = async (wanted: Sort, written = text): Promise<Term> =>
    (await parseAtKind(spec, written, wanted, 'the formula')).term;
  const written = await parse(kind).catch(async (error: unknown) => {
    const [some] = quantifiers.keys();
    if (!some) throw error;
    // To Maude a quantifier binds tightly, but `E <> p` can only mean `E (<> p)`.
    const [, word, rest] = /^\s*(\S+)\s(.*)$/s.exec(text) ?? [];
    if ([...quantifiers.keys()].some(({ name }) => name === `${word}_`))
      return parse(some.kind, `${word} (${rest})`);
    return parse(some.kind).catch(() => Promise.reject(error));
  });
  // `~ E f`, or a name for `A f`, shows its quantifier only when it is reduced.
  const hidden = written.op.kind !== kind && !quantifiers.has(written.op);
  const [term] = hidden ? await reduceAll(spec, [written]) : [written];
  const quantifier = quantifiers.get(term.op);
  if (!quantifier && hidden)
    throw new SliceError(
      'bad-input',
      `the formula reduces to ${print(term)}, which is neither A nor E`,
    );
  const body = quantifier ? term.args[0] : term;
  await requireSorted(spec, body);
  if (quantifier !== 'E') return { formula: body };
  return { formula: spec.theory.store.make(checker.not, [body]), witnessed: written };
}

/** `A_` and `E_`, known under any name by the library's equations that hand them to `modelCheck`. */
function quantifiersOf({ statements }: Theory, checker: ModelChecker): Map<Operator, 'A' | 'E'> {
  const quantifiers = new Map<Operator, 'A' | 'E'>();
  for (const { left, right, source } of statements) {
    if (source || left.args[1]?.args.length !== 1) continue;
    if (right.op === checker.modelCheck) quantifiers.set(left.args[1].op, 'A');
    else if (right.args[0]?.op === checker.modelCheck) quantifiers.set(left.args[1].op, 'E');
  }
  return quantifiers;
}

async function requireSorted(spec: Specification, term: Term): Promise<void> {
  const { kind } = term.op;
  // No equation unfolds `[] p` unless it has a sort, and Maude would take it for one proposition.
  const answer = await spec.session.maude.ask(`reduce ${prefix(term)} .`);
  const [reduced] = /^result \[/m.test(answer) ? resultsOf(answer) : [];
  const stuck = reduced === undefined ? undefined : spec.terms.read(reduced, kind);
  if (stuck?.args.some((arg) => arg.op.kind === kind)) {
    throw new SliceError(
      'bad-input',
      `the formula is not well sorted: it has only the kind ${kind.name}`,
      {
        excerpt: print(stuck),
        hint: 'give each proposition arguments of the sorts that it is declared with',
      },
    );
  }
}

/** Refuses a term that the module's propositions cannot be about. */
export function requireState({ modelCheck }: ModelChecker, state: Term): void {
  const [kind, formula] = modelCheck.domain;
  if (state.op.kind === kind) return;
  if (state.op.kind === formula)
    throw new SliceError('bad-input', 'the term is a formula, and not a state', {
      hint: 'the state comes first: check FILE TERM FORMULA',
    });
  const sort = state.op.kind.name.slice(1, -1);
  const wanted = modelCheck.ranks[0].domain[0].name.replace(/^\[(.*)\]$/, '$1');
  throw new SliceError('bad-input', `a term of kind ${state.op.kind.name} is not a state`, {
    hint: `the model checker's states have kind ${kind.name}; is "subsort ${sort} < ${wanted} ." missing?`,
  });
}
