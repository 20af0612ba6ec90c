import { afterEach, describe, expect, jest, test } from '@jest/globals';
import fc from 'fast-check';
import { forwardSliceOf } from '../../../src/api/criteria.js';
import { derive } from '../../../src/api/derive.js';
import { parseTerm } from '../../../src/maude/session/specification.js';
import { Facts } from '../../../src/slice/facts.js';
import { staticSort } from '../../../src/term/lists.js';
import { isLeaf } from '../../../src/term/numerals.js';
import { printedArguments } from '../../../src/term/order.js';
import { print } from '../../../src/term/print.js';
import type { TermStore } from '../../../src/term/store.js';
import { isKind, type Term } from '../../../src/term/types.js';
import { Refuter } from '../../../src/why/refute.js';
import { DEPOT, patternOf, reaches, specOf } from './forward-support.js';

const SEED = 20_260_601;

const digit = fc.integer({ min: 0, max: 3 }).map(String);
const call = (name: string, ...args: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
  fc.tuple(...args).map((texts) => `${name}(${texts.join(', ')})`);
const joined = (
  item: fc.Arbitrary<string>,
  glue: string,
  [minLength, maxLength]: [number, number],
): fc.Arbitrary<string> => fc.array(item, { minLength, maxLength }).map((all) => all.join(glue));

function number(depth: number): fc.Arbitrary<string> {
  if (depth === 0) return digit;
  const inner = fc.oneof(digit, number(depth - 1));
  const pair = fc.tuple(inner, inner).map(([a, b]) => `[${a}, ${b}]`);
  return fc.oneof(
    call('fst', pair),
    call('snd', call('swap', pair)),
    ...['down', 'stay', 'positive'].map((name) => call(name, inner)),
    ...['least', 'alike', 'lazily', 'recall', '_+_'].map((name) => call(name, inner, inner)),
    call('choose', inner, inner, inner),
    call('has', inner, joined(inner, ' # ', [1, 3])),
    call('second', joined(inner, ' ', [1, 3])),
    call('several', joined(call('key', inner), ' & ', [1, 3])),
    call('parity', call('box', inner)),
  );
}

const name = fc.constantFrom('0', '1');
const item = fc.oneof(
  ...['shelf', 'shelf', 'add', 'draw', 'draw'].map((op) => call(op, name, digit)),
  ...['send', 'minus', 'fuse', 'audit'].map((op) => call(op, name)),
);

const STARTS = {
  reduce: fc.tuple(number(2), number(1)).map(([a, b]) => `[${a}, ${b}]`),
  rewrite: fc
    .tuple(joined(item, ' ; ', [3, 7]), joined(digit, ' ', [1, 2]), digit)
    .map((parts) => `{${parts.join(' | ')}}`),
};

/** A run, a state of it, a place in that state, and terms to try in that place. */
const trials = (command: keyof typeof STARTS) =>
  fc.record({
    start: STARTS[command],
    state: command === 'reduce' ? fc.constant(0) : fc.nat(2),
    place: fc.nat(1000),
    items: fc.array(item, { minLength: 3, maxLength: 3 }),
  });

type Trial = ReturnType<typeof trials> extends fc.Arbitrary<infer T> ? T : never;

const OTHERS = [
  '0',
  '1',
  '2',
  '3',
  'key(0)',
  'key(1)',
  'box(1)',
  'box(2)',
  '[2, 0]',
  '1 # 2',
  '2 1',
];

/** Every place below the root, with a way to put another term there. */
function placesIn(
  store: TermStore,
  term: Term,
): { path: number[]; term: Term; inList: boolean; fill: (other: Term) => Term }[] {
  const args = isLeaf(term) || term.op.iter ? [] : printedArguments(term);
  return args.flatMap((arg, i) => {
    const fill = (other: Term): Term => store.make(term.op, args.with(i, other));
    const below = placesIn(store, arg).map((inner) => ({
      ...inner,
      path: [i + 1, ...inner.path],
      fill: (other: Term) => fill(inner.fill(other)),
    }));
    return [{ path: [i + 1], term: arg, inList: term.op.assoc, fill }, ...below];
  });
}

const tally = { variants: 0, sparedSteps: 0, dependentSteps: 0 };

/** Has Maude run each variant, and look for what the slice says is spared. Returns one that fails. */
async function counterexampleTo(
  command: keyof typeof STARTS,
  trial: Trial,
): Promise<string | undefined> {
  const spec = await specOf(DEPOT);
  spec.session.maude.restartClock();
  const parse = async (text: string): Promise<Term> => (await parseTerm(spec, text, text)).term;
  const start = await parse(trial.start);
  const derivation = await derive(spec, { command, term: print(start, { style: 'exact' }) });
  const state = Math.min(trial.state, derivation.lastState);
  const before = command === 'reduce' ? start : derivation.graph.termOf(derivation.rootOf(state));
  const places = placesIn(spec.theory.store, before);
  const { path, term, inList, fill } = places[trial.place % places.length];
  const slice = await forwardSliceOf(spec, derivation, { at: path.join('.'), state });
  const spared = derivation.steps.slice(state).filter((step) => !slice.depends(step)).length;
  tally.sparedSteps += spared;
  tally.dependentSteps += derivation.lastState - state - spared;
  const pattern = patternOf(slice.spared(slice.last));
  for (const other of await Promise.all([...OTHERS, ...trial.items].map(parse))) {
    // An element of a list stays one element, and the state stays well sorted.
    if (other === term || other.op.kind !== term.op.kind || (inList && other.op.assoc)) continue;
    if (isKind(staticSort(fill(other)))) continue;
    const variant = print(fill(other), { style: 'exact' });
    tally.variants++;
    if (!(await reaches(spec, variant, pattern, command === 'reduce' ? 0 : spared)))
      return `${print(before)} at ${path.join('.')}: ${variant} does not reach ${pattern}`;
  }
  return undefined;
}

async function firstFailure(command: keyof typeof STARTS): Promise<string | undefined> {
  let failure: string | undefined;
  const property = fc.asyncProperty(trials(command), async (trial) => {
    failure = await counterexampleTo(command, trial);
    return failure === undefined;
  });
  const numRuns = Number(process.env.FORWARD_RUNS ?? 300);
  const result = await fc.check(property, { seed: SEED, numRuns, endOnFailure: true });
  // An exception is no refutation by Maude.
  if (result.failed && failure === undefined) throw result.errorInstance;
  return failure;
}

afterEach(() => void jest.restoreAllMocks());

describe('data outside a forward slice do not depend on the chosen data', () => {
  test.each(['reduce', 'rewrite'] as const)('in runs of %s', async (command) => {
    Object.assign(tally, { variants: 0, sparedSteps: 0, dependentSteps: 0 });
    expect(await firstFailure(command)).toBeUndefined();
    // A slice that took everything in would pass too.
    expect(tally.variants).toBeGreaterThan(500);
    expect(tally.sparedSteps).toBeGreaterThan(tally.dependentSteps);
    expect(tally.dependentSteps).toBeGreaterThan(50);
  });

  const FAULTS = [
    [
      'conditions',
      'rewrite',
      () =>
        jest
          .spyOn(Facts.prototype, 'readsOf')
          .mockImplementation(({ reads }) => reads.filter(({ kind }) => kind !== 'sort')),
    ],
    [
      'the equations that an owise step went past',
      'reduce',
      () =>
        jest
          .spyOn(Refuter.prototype, 'whyNoAlternative')
          .mockReturnValue({ causes: [], precautions: [] }),
    ],
    [
      'why a call is stuck',
      'reduce',
      () => jest.spyOn(Refuter.prototype, 'stuck').mockReturnValue({ causes: [], precautions: [] }),
    ],
    [
      'the equations on a multiset',
      'rewrite',
      () => jest.spyOn(Refuter.prototype, 'survives').mockReturnValue([]),
    ],
  ] as const;

  test.each(FAULTS)('and Maude refutes a taint that ignores %s', async (_, command, breakTaint) => {
    breakTaint();
    expect(await firstFailure(command)).toMatch(/does not reach/);
  });
});
