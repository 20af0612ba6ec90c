import { prefix } from '../../maude/driver/evaluate.js';
import { readOperatorName } from '../../maude/output/op-name.js';
import type { Session } from '../../maude/session/session.js';
import type { Specification } from '../../maude/session/specification.js';
import type { Declaration, Signature } from '../../term/signature.js';
import type { Fragment, Statement } from '../../term/theory.js';
import type { Operator, Term } from '../../term/types.js';

/** An operator's declaration, with the line that declares it again. */
export interface OperatorLine {
  readonly declaration: Declaration;
  readonly text: string;
}

type Printer = (term: Term) => string;

export function fragmentText(fragment: Fragment, text: Printer = prefix): string {
  switch (fragment.kind) {
    case 'equality':
      return `${text(fragment.left)} = ${text(fragment.right)}`;
    case 'sort':
      return `${text(fragment.term)} : ${fragment.sort.name}`;
    case 'match':
      return `${text(fragment.pattern)} := ${text(fragment.term)}`;
    case 'rewrite':
      return `${text(fragment.term)} => ${text(fragment.pattern)}`;
  }
}

/** `eq BODY .`, or `ceq BODY if ... .` when there are conditions; likewise `mb` and `rl`. */
export function sentence(
  keyword: 'eq' | 'mb' | 'rl',
  body: string,
  conditions: readonly string[] = [],
  attributes: readonly string[] = [],
): string {
  const text = conditions.length
    ? `c${keyword} ${body} if ${conditions.join(' /\\ ')}`
    : `${keyword} ${body}`;
  return attributes.length ? `${text} [${attributes.join(' ')}] .` : `${text} .`;
}

/** The attributes of an axiom that Maude cannot run from left to right. */
export const NONEXEC = ['nonexec'] as const;

export const call = (name: string, args: readonly string[]): string =>
  args.length ? `${name}(${args.join(', ')})` : name;

/** A statement without its own label and metadata. Its condition lies between two sets of guards. */
export function statementText(
  { kind, left, right, sort, condition, owise, executable }: Statement,
  {
    text = prefix,
    guards = [],
    lastGuards = [],
    label,
  }: {
    text?: Printer;
    guards?: readonly string[];
    lastGuards?: readonly string[];
    label?: string;
  } = {},
): string {
  const relation = sort ? `: ${sort.name}` : `${kind === 'rule' ? '=>' : '='} ${text(right)}`;
  return sentence(
    sort ? 'mb' : kind === 'rule' ? 'rl' : 'eq',
    `${label ? `[${label}] : ` : ''}${text(left)} ${relation}`,
    [...guards, ...condition.map((fragment) => fragmentText(fragment, text)), ...lastGuards],
    [...(owise ? ['owise'] : []), ...(executable ? [] : NONEXEC)],
  );
}

export function sortLines({ data }: Signature): string[] {
  const subsorts = Object.entries(data.supersorts).flatMap(([sort, above]) => {
    const direct = above.filter((upper) => !above.some((s) => data.supersorts[s]?.includes(upper)));
    return direct.length ? [`subsorts ${sort} < ${direct.join(' ')} .`] : [];
  });
  return [...data.kinds.map((sorts) => `sorts ${sorts.join(' ')} .`), ...subsorts];
}

/** The loosest precedence that an argument in prefix form may have. */
const PREFIX_GATHER = 95;

/**
 * Flattening can bring `f(_, _)`, `f(_)` and `_,_` together, which gives `f(x, y)` two parses. The
 * comma is then made to bind too loosely for an argument.
 */
export function precedenceOf(
  signature: Signature,
  { name, precedence }: Pick<Operator, 'name' | 'precedence'>,
): number {
  if (name !== '_`,_' || precedence > PREFIX_GATHER) return precedence;
  const lists = new Set(signature.named(name).map(({ kind }) => kind));
  const confusable = signature.operators.some(
    (op) =>
      op.domain.some((kind) => lists.has(kind)) &&
      signature.named(op.name).some(({ domain }) => domain.length > op.domain.length),
  );
  return confusable ? PREFIX_GATHER + 1 : precedence;
}

/** Maude's own listing is used, since it alone has the hooks of the built-in operators. */
export async function operatorLines({ session, theory }: Specification): Promise<OperatorLine[]> {
  const texts = (await session.maude.ask('show ops .')).split(/^op /m).slice(1);
  return theory.signature.data.declarations.map((declaration, i) => {
    const rest = texts[i]
      .slice(readOperatorName(texts[i]).end)
      .trimEnd()
      .replace(/(?<=[[ ]prec )\d+(?= gather)/, `${precedenceOf(theory.signature, declaration)}`);
    return { declaration, text: `op ${declaration.name}${rest}` };
  });
}

/** (Σ, E), written out: a functional module may not import a system module. */
export async function equationalPart(spec: Specification): Promise<string[]> {
  const { signature, statements } = spec.theory;
  return [
    '*** The signature, equations and memberships of the rewrite theory.',
    ...sortLines(signature),
    ...(await operatorLines(spec)).map(({ text }) => text),
    ...statements.filter(({ kind }) => kind !== 'rule').map((s) => statementText(s)),
  ];
}

/** The modules that every module imports unasked once the user's files are loaded, and how. */
function automaticImports(session: Session): Map<string, string> {
  const imports = new Map([['BOOL', 'include']]);
  const settings = /^set (include|protect|extend) (\S+) (on|off) \./gm;
  for (const [, mode, module, state] of session.sourceText(() => false).matchAll(settings)) {
    if (state === 'on') imports.set(module, mode);
    else imports.delete(module);
  }
  return imports;
}

/** A module that imports only what its lines say: a flattened theory brings its own Booleans. */
export function moduleText(
  session: Session,
  keyword: 'fmod' | 'mod',
  name: string,
  lines: readonly string[],
): string {
  const imports = [...automaticImports(session)];
  return [
    ...imports.map(([module, mode]) => `set ${mode} ${module} off .`),
    `${keyword} ${name} is`,
    ...lines.map((line, i) => (i > 0 && line.startsWith('***') ? `\n  ${line}` : `  ${line}`)),
    keyword === 'fmod' ? 'endfm' : 'endm',
    ...imports.map(([module, mode]) => `set ${mode} ${module} on .`),
    '',
  ].join('\n');
}
