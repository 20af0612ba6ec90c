import { bareName } from '../../term/print.js';
import { variablesOf } from '../../term/store.js';
import { termsOf, type Statement, type Theory } from '../../term/theory.js';
import type { Sort, Term } from '../../term/types.js';

/** Hands out tokens that occur nowhere in a theory. The same requests get the same names. */
export class Names {
  private readonly taken = new Set<string>();

  constructor({ signature, statements }: Theory) {
    const variables = variablesOf(...statements.flatMap(termsOfStatement));
    const names = [
      ...signature.data.declarations.map(({ name }) => name),
      ...signature.data.kinds.flat(),
      ...variables.map(bareName),
    ];
    for (const name of names)
      for (const token of name.split(/[_`(){}[\],<]/)) this.taken.add(token);
  }

  /** `wanted`, with `mark` added as often as it takes. */
  fresh(wanted: string, mark = "'"): string {
    let name = wanted;
    while (this.taken.has(name)) name += mark;
    this.taken.add(name);
    return name;
  }
}

export const termsOfStatement = ({ left, right, condition }: Statement): Term[] => [
  left,
  right,
  ...condition.flatMap(termsOf),
];

/**
 * The member of a family of sorts that goes with a kind: `Rw<Marking>`. Not `Rw{Marking}`, since
 * Maude's parser confuses variables of structured sorts that have the same parameters.
 */
export const sortFor = (family: string, { kind }: Sort): string =>
  `${family}<${kind.name.slice(1, -1).replaceAll('{', '<').replaceAll('}', '>').replaceAll(',', '|')}>`;
