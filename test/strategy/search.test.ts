import { describe, expect, test } from '@jest/globals';
import { jsonReport } from '../../src/report/json.js';
import { textReport } from '../../src/report/text.js';
import { decisionsIn } from '../../src/strategy/decisions.js';
import { failure } from '../support/maude.js';
import { PLAYGROUND, sharedModule } from './support.js';

const maude = sharedModule(PLAYGROUND, 'PLAYGROUND');
const srewrite = (term, strategy, observe?: string, more = {}) =>
  maude.slice(
    { command: 'srewrite', term, strategy, ...more },
    observe ? { observe: [observe] } : {},
  );

test.each([
  ['c(1)', '(dec | inc) ; inc ; match c(3)', ['inc', 'inc']],
  ['c(1)', 'test(inc ; inc) ; not(dec ; dec) ; dec', ['dec']],
  ['c(2)', 'dec !', ['dec', 'dec']],
  ['c(0)', 'inc + ; match c(2)', ['inc', 'inc']],
  ['c(0)', 'dec ? fail : try(dec) ; (swap or-else inc)', ['inc']],
  ['p(c(0), c(2))', 'top(inc) or-else top(swap)', ['swap']],
  ['c(1)', '(dec ? idle : fail) ? inc : swap', ['dec', 'inc']],
  ['c(1)', 'dec ? idle : (fail ? inc : swap)', ['dec']],
  ['c(1)', 'leftward', ['dec', 'inc']],
  ['c(1)', 'rightward', ['dec']],
  ['p(c(0), c(2))', 'left{inc + ; match c(3)}', ['left']],
  ['ice(c(0))', 'inc or-else matchrew ice(X) by X using times(2)', ['inc', 'inc']],
  ['p(c(2), c(2))', 'matchrew p(X, X) by X using inc', ['inc', 'inc']],
  ['row(< c(0) >)', 'all ; match row(< c(2) >)', ['nest']],
  ['c(0)', 'rise ; not(rise ; fail) ; match c(0)', ['inc', 'inc', 'inc', 'inc']],
])('%s using %s takes the steps of the successful branch alone', async (term, strategy, labels) => {
  expect((await srewrite(term, strategy)).labels).toEqual(labels);
});

test('each command numbers the solutions in its own order', async () => {
  const first = async (command, solution) =>
    (await srewrite('c(0)', '(inc ; inc) | inc', undefined, { command, solution })).to;
  expect([
    await first('srewrite', 1),
    await first('srewrite', 2),
    await first('dsrewrite', 1),
  ]).toEqual(['c(1)', 'c(2)', 'c(2)']);
});

test('each step names the call that took it', async () => {
  const { derivation } = await srewrite('c(0)', 'times(2) ; inc ; settle');
  expect([1, 2, 3, 4].map((state) => derivation.callOf(state))).toEqual([
    'times(2)',
    'times(1)',
    undefined,
    'settle',
  ]);
});

test('matchrew reduces its pattern only when all its parts are done', async () => {
  const { states, derivation } = await srewrite(
    'p(c(0), c(0))',
    'matchrew p(X, Y) by X using inc, Y using inc',
  );
  expect(states).toEqual(['p(c(0), c(0))', 'p(c(1), c(0))', 'p(c(1), c(1))']);
  expect(derivation.isReduced(1)).toBe(false);
});

test('a part of a multiset is reduced by itself first', async () => {
  const strategy = 'matchrew bag(X B) s.t. X == c(3) by B using (inc ; amatch c(3) ; dec)';
  const { states } = await srewrite('bag(c(3) c(2))', strategy);
  expect(states).toEqual(['bag(c(2) c(3))', 'bag(c(3) c(3))', 'bag(c(2) c(3))']);
});

const BOTH = 'matchrew row(< X > & < Y >) by X using inc, Y using inc';
const [ROW, SECOND] = ['row(< c(1) > & < c(2) >)', 'row(< _ > & < ? >)'];

test('a step that neither the observation nor a test needs is dropped', async () => {
  expect((await srewrite(ROW, BOTH, SECOND)).kept).toEqual([2]);
});

test.each([
  ['match row(< c(N) > & R) s.t. N > 1'],
  ['not(match row(< c(N) > & R) s.t. N > 2)'],
  ['test(matchrew row(< X > & R) by X using dec)'],
  ['matchrew row(< c(N) > & < X >) by X using (reach(N) ; set[K <- 3])'],
])('what %s read is a cause', async (check) => {
  expect((await srewrite(ROW, `${BOTH} ; ${check}`, SECOND)).kept).toContain(1);
});

test('a failed test keeps only why it failed', async () => {
  const { kept } = await srewrite(ROW, `${BOTH} ; not(match row(< ice(X) > & R))`, SECOND);
  expect(kept).toEqual([2]);
});

test("a rule's substitution carries data from where the strategy found it", async () => {
  const { from } = await srewrite(
    'p(c(2), c(0))',
    'matchrew p(c(N), Y) by Y using set[K <- N + 1]',
    'p(_, ?)',
  );
  expect(from).toMatch(/^p\(c\(2\), c\(V\d:Nat\)\)$/);
});

test.each([
  ['fail', {}, 'nothing-to-slice', /no solution/],
  [
    'inc ; times(1) ; (swap | dec ; dec ; match c(0))',
    {},
    'nothing-to-slice',
    /where match c\(0\) fails/,
  ],
  ['dec ; leftward ; rightward ; dec', {}, 'nothing-to-slice', /where swap fails in leftward/],
  ['inc | dec', { solution: 3 }, 'nothing-to-slice', /only 2 solutions/],
  ['inc', { solution: 0 }, 'bad-input', /1 or more/],
  ['inc ; jump', {}, 'bad-input', /strategy does not parse.*jump/],
  ['inc) . quit (', {}, 'bad-input', /parenthesis/],
  ['set[K <- M]', {}, 'bad-input', /unbound variable/],
])('%s %j is refused with its cause', async (strategy, more, code, message) => {
  expect(await failure(srewrite('c(1)', strategy, undefined, more))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test('a variable in the term is data', async () => {
  expect((await srewrite('p(W:Item, c(1))', 'swap ; dec')).states.at(-1)).toBe('p(c(0), W:Item)');
});

test('a report names each call and test, with the line of its definition', async () => {
  const { derivation, slice } = await srewrite(
    'c(1)',
    'settle ; reach(1) ; amatch c(N) s.t. N > 1',
  );
  const source = { file: PLAYGROUND, module: 'PLAYGROUND', driver: 'commands', query: {} } as any;
  const { states, tests } = jsonReport({ source, slice });
  expect(states?.map(({ step }) => step?.strategy)).toEqual([undefined, 'settle', 'reach(1)']);
  expect(
    derivation.steps.map((step) => derivation.actions.get(step)?.call?.location?.line),
  ).toEqual([35, 40]);
  expect(tests).toEqual([
    { state: 1, test: 'dec fails', strategy: 'settle', file: PLAYGROUND, line: 35 },
    { state: 1, test: 'reach(1) if 2 := 1 + 1 /\\ 2 < 4', file: PLAYGROUND, line: 40 },
    { state: 2, test: 'amatch c(2) s.t. 2 > 1' },
  ]);
  expect(textReport({ source, slice }, { values: true })).toMatch(
    /\? +dec fails +in settle[^]*set in reach\(1\)/,
  );
});

test.each([
  ['not(try(dec) ; (swap or-else fail))', '(try(dec) ; (swap or-else fail)) fails'],
  ['test(one(inc +) ? set[K <- 1] : idle)', '(one(inc +) ? set[K <- 1] : idle) succeeds'],
  ['matchrew c(N) s.t. X := c(N) by N using not(times(N) ; fail)', '(times(1) ; fail) fails'],
])('%s is told as %s', async (strategy, text) => {
  const { derivation } = await srewrite('c(1)', strategy);
  expect(decisionsIn(derivation, 0, 0).at(-1)?.test).toBe(text);
});

test('a solution at the end of very many orders of steps is reached depth first', async () => {
  const row = (cell: string) => `row(${Array(7).fill(`< ${cell} >`).join(' & ')})`;
  const { derivation, states } = await srewrite(row('c(3)'), 'dec !');
  expect([derivation.lastState, states.at(-1)]).toEqual([21, row('c(0)')]);
});

describe('a rule with very many matches', () => {
  const table = sharedModule(PLAYGROUND, 'TABLE');

  test.each(['srewrite', 'dsrewrite'])('is not asked for all of them by %s', async (command) => {
    expect((await table.derive({ command, term: 'none', strategy: 'fill(40)' })).lastState).toBe(
      40,
    );
  });
});
