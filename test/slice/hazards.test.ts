import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { criteriaOf } from '../../src/api/criteria.js';
import { derive, openSpecification } from '../../src/api/derive.js';
import { causalOrder } from '../../src/slice/causality.js';
import { sequentTerms } from '../../src/slice/sequent.js';
import { Slice } from '../../src/slice/slice.js';
import { printCondition } from '../../src/term/print-statement.js';
import { print } from '../../src/term/print.js';
import { replay } from './properties/checks.js';
import { pathOf } from './support.js';

const HOLES = { variable: () => '•' };

/** Opens a module for a group of tests. Maude replays each slice that they ask for. */
function slicerFor(module) {
  let spec;
  beforeAll(async () => {
    spec = await openSpecification(pathOf('test/slice/hazards.maude'), { module });
  });
  afterAll(() => spec.session.close());
  return async (query, observe) => {
    spec.session.maude.restartClock();
    const derivation = await derive(spec, query);
    const slice = new Slice(
      derivation,
      await criteriaOf(spec, derivation, { observe }),
      'symbolic',
    );
    await replay(spec, sequentTerms(slice), 30);
    return {
      slice,
      from: print(slice.state(0), HOLES),
      condition: printCondition(slice.condition.fragments, HOLES),
      steps: slice.kept.map((state) => derivation.steps[state - 1].statement?.label).join(' '),
    };
  };
}

const reduce = (term) => ({ command: 'reduce', term });
const srewrite = (term, strategy) => ({ command: 'srewrite', term, strategy });

describe('a library operator that the user has extended', () => {
  const sliced = slicerFor('SYMBOLIC');
  test.each([
    ['is computed first if it can be, also in a product', 'x * x', 'x * x', 'true'],
    ['or by an owise equation', 'gcd(x, 4)', 'gcd(x, 4)', 'true'],
    ['but leaves a sum with a constant to the equation', '3 + oo', 'oo + •', 'true'],
    ['has no opposite', 'within(4, 3)', 'within(•, •)', '• <= • = false'],
    ['may be stuck', 'within(oo, 3)', 'within(•, •)', '• <= • =/= true'],
    ['is no connective', 'tag(maybe or true)', 'tag(maybe or true)', 'true'],
  ])('%s', async (_, term, from, condition) => {
    expect(await sliced(reduce(term))).toMatchObject({ from, condition });
  });

  test('a built-in on a list is not stuck because of the list', async () => {
    const { from } = await sliced(reduce("text(printTokens('a later(1)))"));
    expect(from).toContain('later');
  });
});

describe('an equation on the successor', () => {
  const sliced = slicerFor('CLOCK');
  test.each([
    ['after(1, 2)', '• + • : NzNat'],
    ['next(2)', 's • : NzNat'],
  ])('takes the numerals of %s out of their declared sort', async (term, condition) => {
    expect(await sliced(reduce(term))).toMatchObject({ condition });
  });
});

describe('the other entries of a table', () => {
  const sliced = slicerFor('TABLES');
  const table = '(a -> 1, b -> 3, c -> 2)';
  test.each([
    ['a key that is there twice', 'get((a -> 1, a -> 2, b -> 3, c -> 4), a)', /^get\(.*\) = 1$/],
    ['a missing key', `has(${table}, d)`, /^has\(•, d\) = false$/],
    ['a stuck call', `isZero(find(${table}, d))`, /^find\(•, d\) := find\(•, d\)$/],
    ['a guard on each', 'big((a -> 1, b -> 7, c -> 2))', /^• > 5 \/\\ big\(.*\) = b$/],
    ['one look-up in another', `get(drop(${table}, b), a)`, /^drop\(.* \/\\ get\(.*\) = 1$/],
  ])('are one hole and a quoted call, for %s', async (_, term, condition) => {
    const result = await sliced(reduce(term));
    expect(result.condition).toMatch(condition);
    expect(result.from).not.toMatch(/\bc\b/);
  });

  test('are not quoted where that would only restate the run', async () => {
    const { condition } = await sliced(reduce(`big(${table})`));
    expect(condition).toBe('• <= 5 /\\ • <= 5 /\\ • <= 5');
  });

  test('keep the step that made a key absent', async () => {
    const query = srewrite(`db(${table}) del(b) ask(b)`, 'del ; ask');
    expect(await sliced(query, 'got(?, ?)')).toMatchObject({ steps: 'del ask' });
  });
});

describe('a function that works through a multiset', () => {
  const sliced = slicerFor('FOLDS');
  test.each([
    'large(1 # 5 # 7)',
    'gap(1 # 5 # 7)',
    'weigh(1 # 5 # 7)',
    'first(filter(5 # 7 # 9))',
    'first(line(5 # 7 # 9, nil))',
  ])('keeps the order of its elements in %s', async (term) => {
    const { from, condition } = await sliced(reduce(term));
    expect(!from.includes('•') || /\b(large|filter|line|weigh)\(/.test(condition)).toBe(true);
  });

  test.each([
    ['any(1 # 5 # 7)', 'any(• # • # •)'],
    ['count(1 # 5 # 7)', 'count(• # • # •)'],
  ])('leaves them open in %s', async (term, from) => {
    const result = await sliced(reduce(term));
    expect(result.from).toBe(from);
    expect(result.condition).not.toMatch(/any|count/);
  });
});

describe('an equation that merges only some duplicates', () => {
  const sliced = slicerFor('MERGES');
  test.each([
    ['one value', 'several(c(3) # c(3))', 'c(s s s •)'],
    ['beside another element', 'twice(d(1) & d(1) & c(0))', 'c('],
    ['three at a time', 'twice(e(1) & e(1) & c(0))', 'c('],
  ])('is kept from those that are shown: %s', async (_, term, shown) => {
    expect((await sliced(reduce(term))).from).toContain(shown);
  });
});

describe('a multiset with no identity', () => {
  const sliced = slicerFor('GROWS');
  test('keeps a rest that cannot merge into what is shown', async () => {
    const { from } = await sliced({ command: 'rewrite', term: 'c(1) # c(3)' }, 'c(2)');
    expect(from).toBe('c(1) # c(3)');
  });
});

describe('a rule that adds to a list or writes one field', () => {
  const sliced = slicerFor('POST');
  const post = {
    command: 'rewrite',
    term: '< ann | todo: 2, sent: 0, seen: 7 > < bob | seen: 5 >',
  };
  const queue = srewrite('net(3, nil, none)', 'push ; push ; pop');
  test.each([
    ['is not kept for the other fields', post, '< ann | seen: ?, _ >', ''],
    ['nor for the field being there', post, '< ann | sent: _, _ >', ''],
    ['but for its value', post, '< ann | sent: ?, _ >', 'send send'],
    ['is not kept for the elements before', queue, 'net(_, _, ?)', 'push pop'],
    ['but for the whole list', queue, 'net(_, ?, _)', 'push push pop'],
  ])('%s', async (_, query, observe, steps) => {
    expect(await sliced(query, observe)).toMatchObject({ steps });
  });

  test('comes after the one that added to an ordered list before it', async () => {
    const { slice } = await sliced(srewrite('two(nil)', 'first ; second'), 'two(?)');
    expect(causalOrder(slice).map(({ after }) => after)).toEqual([[], [1]]);
  });
});

describe('a step that asks again or copies a message', () => {
  const sliced = slicerFor('LOSSY');
  test('is idle if one message would do', async () => {
    const query = srewrite(
      'client(4)',
      'ask ; ask ; copy ; answer ; copy[M <- answer(5)] ; lose[M <- answer(5)]',
    );
    expect(await sliced(query, 'answer(?)')).toMatchObject({ steps: 'ask answer' });
  });

  test('is kept if both are needed', async () => {
    const query = srewrite('client(4)', 'ask ; copy ; answer ; answer');
    const { steps } = await sliced(query, 'answer(?) answer(?) _');
    expect(steps).toBe('ask copy answer answer');
  });
});
