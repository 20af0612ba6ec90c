import { printCondition } from '../../term/print-statement.js';
import { variablesOf } from '../../term/store.js';
import { termsOf, type Statement } from '../../term/theory.js';
import type { Operator, Substitution, Term, Tree } from '../../term/types.js';
import { Derivation } from '../../trace/derivation.js';
import type { Oracle } from '../../why/explain/oracle.js';
import type { Specification } from '../session/specification.js';
import { prefix, unexpected } from './evaluate.js';
import { ANY_STATE, exchange } from './exchange.js';
import { recordReduction } from './record.js';

const [MOST_SOLUTIONS, MOST_STATES] = [12, 300];
/** A reduction of more rewrites is not traced. */
const MOST_REWRITES = 20_000;

/** The first states of a search, and the user's rules that apply in none of all its states. */
export async function surveyStates(
  { session: { maude }, terms, theory, statementsByText }: Specification,
  start: Tree,
  depth: number | undefined,
): Promise<{ states: Term[]; unused: Statement[] }> {
  const { kind } = start.op;
  const search = (solutions: number): string =>
    `search [${solutions}${depth === undefined ? '' : `, ${depth}`}] ${prefix(start)} =>* ${ANY_STATE}:${kind.name}`;
  const [yes, no] = ['SystemTrue', 'SystemFalse'].map((hook) => theory.signature.hooked(hook)[0]);
  if (!yes || !no) return { states: [], unused: [] };
  const never = [yes, no].map((op) => prefix(theory.store.constant(op))).join(' = ');
  await exchange(maude, `set profile on .\n${search(1)} such that ${never} .\nset profile off .`);
  const profile = (await maude.ask('show profile .')).split('\n');
  const used = new Set(
    profile.map(
      (line, i) =>
        /\brewrites: [1-9]/.test(profile[i + 1]) && statementsByText.get(line)?.source?.tag,
    ),
  );
  const unused = theory.statements.filter(
    ({ kind, executable, source }) =>
      kind === 'rule' && executable && source && !used.has(source.tag),
  );
  const answer = await exchange(maude, `${search(MOST_STATES)} .`);
  const states = Array.from(answer.matchAll(/^\S+ --> (.*)$/gm), ([, text]) =>
    terms.read(text, kind),
  );
  return { states, unused };
}

/** Puts the questions of a "why not" answer to Maude. */
export function oracleOf(spec: Specification): Oracle {
  const { session, terms, theory } = spec;
  const rewrites = new Map<Term, number>();

  /** The substitutions in the answer to `match` or `search`. */
  async function solutions(
    command: string,
    variables: readonly Operator[],
  ): Promise<Substitution[]> {
    const answer = await session.maude.ask(command);
    const blocks = answer.split(/^(?:Matcher|Solution) \d+.*$/m).slice(1);
    if (blocks.length === 0 && !/^No (match|solution)/m.test(answer))
      throw unexpected(command.split(' ')[0], answer);
    return blocks.map((block) => {
      const values = new Map(
        Array.from(block.matchAll(/^(\S+?):\S+ --> (.*)$/gm), ([line, , value]) => [
          line.slice(0, line.indexOf(' ')),
          value,
        ]),
      );
      // Maude may name a kind by other sorts than we do.
      const valueOf = ({ name }: Operator): string | undefined =>
        values.get(name) ??
        [...values].find(([other]) => other.startsWith(name.replace(/:\[.*/, ':[')))?.[1];
      return new Map(
        variables.flatMap((variable) => {
          const text = valueOf(variable);
          return text === undefined ? [] : [[variable, terms.read(text, variable.kind)] as const];
        }),
      );
    });
  }

  const oracle: Oracle = {
    async reduce(term) {
      const answer = await session.maude.ask(`reduce ${prefix(term)} .`);
      const [, sort, text] = /^result (\S+): (.*)$/m.exec(answer) ?? [];
      if (text === undefined) throw unexpected('reduce', answer);
      rewrites.set(term, Number(/^rewrites: (\d+)/m.exec(answer)?.[1]));
      return { value: terms.read(text, term.op.kind), sort: theory.signature.sort(sort) };
    },
    match(pattern, subject, { extension = false, condition = [] } = {}) {
      const guard =
        condition.length > 0 ? ` such that ${printCondition(condition, { style: 'prefix' })}` : '';
      const command = `${extension ? 'xmatch' : 'match'} [${guard ? 1 : MOST_SOLUTIONS}]`;
      return solutions(
        `${command} (${prefix(pattern)}) <=? (${prefix(subject)})${guard} .`,
        variablesOf(pattern, ...condition.flatMap(termsOf)),
      );
    },
    search: (term, pattern) =>
      solutions(`search [1] ${prefix(term)} =>* ${prefix(pattern)} .`, variablesOf(pattern)),
    async trace(term) {
      if (!rewrites.has(term)) await oracle.reduce(term);
      if (!((rewrites.get(term) as number) <= MOST_REWRITES)) return undefined;
      const start = terms.written(prefix(term), 0, term.op.kind);
      return new Derivation(await recordReduction(spec, start));
    },
  };
  return oracle;
}
