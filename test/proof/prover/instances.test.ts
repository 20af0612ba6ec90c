import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { prefix, reduceAll } from '../../../src/maude/driver/evaluate.js';
import type { Specification } from '../../../src/maude/session/specification.js';
import { Prover } from '../../../src/proof/prover/prover.js';
import { variablesOf } from '../../../src/term/store.js';
import type { Fragment } from '../../../src/term/theory.js';
import { sortOfVariable, type Term } from '../../../src/term/types.js';
import { specOf, termOf, type Model } from '../runs.js';

/** For each sort, the ways to write a term of it. `#Sort` is a subterm; the first four are leaves. */
type Grammar = Readonly<Record<string, readonly string[]>>;

const NUMBERS = {
  Nat: ['0', '1', 'N:Nat', 'M:Nat', 's #Nat', '#Nat + #Nat', '10'],
  Int: [
    '-1',
    'I:Int',
    'N:Nat',
    '0',
    '#Nat',
    '- #Nat',
    '_-_(#Int, #Int)',
    'if #Bool then #Int else #Int fi',
  ],
  Bool: [
    'true',
    'false',
    'B:Bool',
    'N:Nat > 9',
    '#Int < #Int',
    'not #Bool',
    '#Bool and #Bool',
    '#Int :: Nat',
    '#Int == #Int',
    '#Light =/= #Light',
  ],
  Light: ['red', 'green', 'L:Light', 'K:Light'],
};

const GRAMMARS: [Model, Grammar][] = [
  [
    'TRAPS',
    {
      ...NUMBERS,
      Nat: [...NUMBERS.Nat, 'sum(#List)', 'size(#List)', 'triangle(#Nat)'],
      Light: [...NUMBERS.Light, 'first(#Nat)'],
      List: ['(nil).List{Nat}', 'N:Nat', 'X:List{Nat}', 'Y:List{Nat}', '#Nat', '#List #List'],
      Bool: [
        ...NUMBERS.Bool,
        'stops(#Light, #Int)',
        'large(#Nat)',
        'natural(#Int)',
        'twins(box(#Light, #Int), box(#Light, #Int))',
        'occurs(#Nat, #List)',
        '#List == #List',
        '#List :: Nat',
      ],
    },
  ],
  [
    'SNARES',
    {
      ...NUMBERS,
      Nat: [
        ...NUMBERS.Nat,
        'less(#Nat)',
        'wrap(#Nat)',
        'unwrap(#Nat)',
        'unwrap(wrap(#Nat))',
        '| #Set |',
        'count(#Set)',
        'floor(#Nat)',
        'weight(#Soup)',
      ],
      Light: [...NUMBERS.Light, 'kind(#Int)', 'summands(#Nat)'],
      Set: ['empty', 'N:Nat', 'M:Nat', 'S:Set{Nat}', '#Nat', '#Set , #Set', '#Set , #Set'],
      Soup: [
        'nothing',
        'C:Cell',
        'P:Soup',
        'cell(N:Nat, M:Nat)',
        'cell(#Nat, #Nat)',
        '#Soup & #Soup',
      ],
      Team: ['red', 'L:Light', 'K:Light', 'T:Team', '#Team ~ #Team'],
      Bool: [
        ...NUMBERS.Bool,
        'full(#Soup)',
        'lone(#Soup)',
        'meets(#Soup, #Soup)',
        'paired(#Team)',
        'hazy(#Nat)',
        'loaded(#Nat, crate(#Nat, #Soup) & #Soup)',
        'weighed(#Int)',
        'ranks(#Soup, #Soup)',
        'short(#Nat)',
        '#Nat in #Set',
        'holds(#Nat, #Set)',
        '#Set == #Set',
        '#Soup == #Soup',
        '#Team == #Team',
        '#Soup :: Cell',
        'negated(#Int) < 1',
      ],
    },
  ],
];

const VALUES: Grammar = {
  Nat: ['0', '1', '2', '10'],
  Int: ['-1', '0', '1'],
  Bool: ['true', 'false'],
  Light: ['red', 'green'],
  'List{Nat}': ['(nil).List{Nat}', '0', '1', '1 2'],
  'Set{Nat}': ['empty', '0', '1', '0, 1'],
  Cell: ['cell(0, 0)', 'cell(1, 10)'],
  Soup: ['nothing', 'cell(0, 0)', 'cell(0, 0) & cell(1, 10)'],
  Team: ['red', 'red ~ green'],
};

const ROUNDS = 5;
const CLAIMS = 150;
const INSTANCES = 8;

function picker(seed: number): <T>(choices: readonly T[]) => T {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 40_000 });
  let next = 0;
  return (choices) => choices[numbers[next++ % numbers.length] % choices.length];
}

/** The instances, if any, on which Maude contradicts what the prover made of some random terms. */
async function contradictions(spec: Specification, grammar: Grammar, seed: number) {
  const { store } = spec.theory;
  const pick = picker(seed);
  const write = (sort: string, depth: number): string =>
    pick(depth > 0 ? grammar[sort].slice(2) : grammar[sort].slice(0, 4)).replace(
      /#(\w+)/g,
      (_, inner: string) => `(${write(inner, depth - 1)})`,
    );
  const read = (texts: readonly string[]) => Promise.all(texts.map((text) => termOf(spec, text)));
  const terms = await read(Array.from({ length: CLAIMS }, () => write('Bool', pick([1, 2, 3]))));
  const [left, right] = await read([write('Bool', 2), pick(['true', 'false'])]);
  const condition: Fragment[] = [{ kind: 'equality', left, right }];
  const results = await Prover.assuming(spec, { terms, condition, seconds: 60 }, (prover) =>
    prover.reduce(terms),
  );
  const found: string[] = [];
  let compared = 0;
  for (let round = 0; round < INSTANCES; round++) {
    const variables = variablesOf(left, ...terms);
    const values = await read(variables.map((v) => pick(VALUES[sortOfVariable(v).name])));
    const substitution = new Map(variables.map((variable, i) => [variable, values[i]]));
    const reduce = (open: readonly Term[]) =>
      reduceAll(
        spec,
        open.map((term) => store.substitute(term, substitution)),
      );
    if ((await reduce([left]))[0] !== right) continue;
    const [expected, actual] = [await reduce(terms), await reduce(results)];
    terms.forEach((term, i) => {
      if (results[i] !== term) compared++;
      if (expected[i] !== actual[i])
        found.push(
          `${prefix(term)} => ${prefix(results[i])} if ${prefix(left)} = ${prefix(right)}, but ${prefix(store.substitute(term, substitution))} is ${prefix(expected[i])}`,
        );
    });
  }
  return { found, compared };
}

test.each(GRAMMARS)(
  'what the prover derives in %s holds of its instances',
  async (module, grammar) => {
    const spec = await specOf(module);
    const rounds = [];
    for (let seed = 0; seed < ROUNDS; seed++)
      rounds.push(await contradictions(spec, grammar, seed));
    expect(rounds.flatMap(({ found }) => found)).toEqual([]);
    expect(rounds.reduce((sum, { compared }) => sum + compared, 0)).toBeGreaterThan(CLAIMS);
  },
);
