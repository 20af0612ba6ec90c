import type { Sort, Substitution, Term } from '../../term/types.js';

/** The substitutions in Maude's answer to `match` or `xmatch`. */
export function matchesIn(
  answer: string,
  read: (text: string, kind?: Sort) => Term,
): Substitution[] {
  return answer
    .split(/^(?:Matcher|Solution) \d+$/m)
    .slice(1)
    .map(
      (match) =>
        new Map(
          [...match.matchAll(/^(\S+) --> (.*)$/gm)].map(([, name, value]) => {
            const { op } = read(name);
            return [op, read(value, op.kind)];
          }),
        ),
    );
}
