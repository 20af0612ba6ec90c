import { printCondition } from '../../term/print-statement.js';
import { variablesOf } from '../../term/store.js';
import { termsOf } from '../../term/theory.js';
import type { Operator, Substitution, Term } from '../../term/types.js';
import { Derivation } from '../../trace/derivation.js';
import type { Oracle } from '../../why/explain/oracle.js';
import type { Specification } from '../session/specification.js';
import { prefix, unexpected } from './evaluate.js';
import { recordReduction } from './record.js';

const MOST_SOLUTIONS = 12;
/** A reduction of more rewrites is not traced. */
const MOST_REWRITES = 20_000;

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
