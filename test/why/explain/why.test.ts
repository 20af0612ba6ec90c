import { afterAll, describe, expect, test } from '@jest/globals';
import { openSpecification } from '../../../src/api/derive.js';
import { run } from '../../../src/api/trace.js';
import { explainTerm } from '../../../src/api/why.js';
import type { Query } from '../../../src/trace/query.js';
import type { Reason } from '../../../src/why/explain/answers.js';
import { cliFailure, cliOutput } from '../../support/cli.js';

const file = (name: string): string => `test/why/explain/${name}.maude`;
const flat = (reasons: readonly Reason[], indent = ''): string[] =>
  reasons.flatMap(({ label, line, text, because }) => [
    indent + [label ?? line, text].filter(Boolean).join(': '),
    ...flat(because, `${indent}  `),
  ]);

describe('why', () => {
  const opened = openSpecification(file('gate'));
  afterAll(async () => (await opened).session.close());
  const ask = async (term: string, rule?: string) =>
    flat((await explainTerm(await opened, term, rule)).answers);

  test.each([
    ['badge(2) & door(0)', 'enter: matches with M = 0, N = 2, but M > 0 is 0 > 0, which is false'],
    ['badge(2)', 'enter: badge(2) is there, but door(M) is not'],
    ['pair(1, 2)', 'twins: in pair(1, 2), N would be both 1 and 2'],
    ['queue(4 5)', "serve: in queue(4 5), it needs L 0 L' where there is 4 5"],
    [
      'queue(nil) & wait(1)',
      "first: matches with L = nil, N = 1, but L is nil, which does not match 1 L'",
    ],
    [
      'shut(7)',
      'small: matches with N = 7, but coin(N + 1) is coin(8), which is a Coin, not a Small',
    ],
    ['pick(coin(9))', 'tiny: in pick(coin(9)), S would be coin(9), which is a Coin, not a Small'],
    ['hop(5)', 'far: matches with N = 5, but step(N) is step(5), which never rewrites to step(0)'],
  ])('%s has its nearest rule first', async (term, nearest) => {
    expect((await ask(term)).slice(0, 2)).toEqual(['no rule applies', `  ${nearest}`]);
  });

  test('a rule that applies is said to, also through a membership or a late match', async () => {
    expect(await ask('pick(coin(1))')).toEqual([
      'one rule applies',
      '  tiny: applies with S = coin(1)',
    ]);
    const badges = Array.from({ length: 30 }, (_, i) => `badge(${20 + i})`).join(' & ');
    expect(await ask(`${badges} & badge(19) & door(1)`, 'enter')).toEqual([
      'enter applies',
      '  enter: applies with M = 1, N = 19',
    ]);
  });

  test('a frozen argument is no place for a rule', async () => {
    expect(await ask('box(pair(1, 1))')).toEqual([
      'no rule applies: nothing that a rule matches on is there',
    ]);
  });

  test.each([
    [7, ['21: banned(7) is true']],
    [25, ['known(25) is false', '  20: 25 < 20 is false, as limit(25) is 20, with N = 25']],
    [
      13,
      [
        'limit(13) is stuck',
        '  23: matches with N = 13, but N =/= 13 is 13 =/= 13, which is false',
      ],
    ],
  ])('the guard of badge %d is followed to the call that decided it', async (badge, lines) => {
    expect((await ask(`badge(${badge}) & door(1)`)).slice(2)).toEqual(
      lines.map((line) => `    ${line}`),
    );
  });

  test('a Boolean that an owise equation gave names what the others lacked', async () => {
    expect(await ask('banned(8)')).toEqual([
      'banned(8) is false',
      '  21: it needs 7 where there is 8',
    ]);
  });

  test('a partial built-in is stuck, and a call on a variable is not', async () => {
    expect(await ask('1 quo 0')).toEqual([
      '1 quo 0 is stuck: Maude does not define _quo_ on these arguments',
    ]);
    expect((await ask('limit(X:Nat + 1)')).join()).not.toContain('stuck');
  });

  test('a label that names no rule that Maude could apply is refused', async () => {
    await expect(ask('none', 'manual')).rejects.toThrow('nonexec');
    expect(await cliFailure(2, ['why', file('vend'), 'coin', '--rule', 'sel'])).toContain(
      'its rules are insert, sell',
    );
  });

  test('the command names the sort that an equation asks for', async () => {
    const args = ['why', file('eval'), "eval(times(-2, 'y), ['y, 5])"];
    expect(await cliOutput(args)).toContain(
      '  eval.maude:11  N would be -2, which is an NzInt, not a Nat\n',
    );
    expect(JSON.parse(await cliOutput([...args, '--format', 'json']))).toMatchObject({
      version: 1,
      answers: [{ about: 'stuck' }],
    });
  });
});

describe('unasked', () => {
  async function answers(name: string, query: Query): Promise<string[]> {
    const trace = await run(file(name), query);
    await trace.close();
    return flat((await trace.slice()).report({ summary: true }).whyNot ?? []);
  }
  const term = 'coin coin coin buy credit(0) stock(2)';

  test('a rewrite that ends one condition short names the rule, unless its bound ended it', async () => {
    expect(await answers('vend', { command: 'rewrite', term })).toEqual([
      'no rule applies in state 3',
      '  sell: matches with C = 75, S = 1, but C > 75 is 75 > 75, which is false',
    ]);
    expect(await answers('vend', { command: 'rewrite', term, steps: 2 })).toEqual([]);
  });

  test('a deadlock says what each thread waits for', async () => {
    expect(
      await answers('locks', { command: 'check', term: 'init', formula: '<> fin(1)' }),
    ).toEqual(
      expect.arrayContaining([
        "  second: t(1, one, 'x, 'y) is there, but free('y) is not",
        "  second: t(2, one, 'y, 'x) is there, but free('x) is not",
      ]),
    );
  });

  test('a missing partner is traced to the rules that took it and could make it', async () => {
    const query = {
      command: 'search',
      term: 'stamp stamp parcel parcel parcel',
      pattern: 'X:Configuration',
      arrow: '!',
    } as const;
    expect((await answers('post', query)).slice(0, 4)).toEqual([
      'no rule applies in state 2',
      '  post: parcel is there, but stamp is not',
      '    post: took 2 of stamp, the last in step 2',
      '    buy: makes stamp, but did not apply in this run',
    ]);
  });

  test('a message that nobody takes names its sender, and the rule that is written for it', async () => {
    const term = 'ask(a, b) < a : Client | none > < b : Server | none >';
    expect(await answers('post', { command: 'rewrite', term })).toEqual([
      'no rule applies in state 1',
      '  serve: sent answer(b, a) in step 1, which is left over',
      '    hear: < b : Client | none > is not there (the nearest is < b : Server | none >)',
    ]);
  });

  test('a stuck call names the statement that made it', async () => {
    expect((await answers('post', { command: 'rewrite', term: 'weigh(2)' })).slice(0, 3)).toEqual([
      'half(-3) is stuck',
      '  14: N would be -3, which is an NzInt, not a Nat',
      '  weigh: made this call, in step 1',
    ]);
  });

  test('a sort that no membership gives is followed to the innermost part that lacks it', async () => {
    const term = 'first(link(1, link(2, link(9, link(4, end)))))';
    expect((await answers('post', { command: 'reduce', term })).slice(1)).toEqual([
      '  22: R would be link(2, link(9, link(4, end))), which is a Chain, not a Rising',
      '    19: matches with N = 9, R = link(4, end), but below(N, R) is below(9, link(4, end)), which is false',
      '      21: 9 < 4 is false, with M = 4, N = 9, R = end',
    ]);
  });

  test('a result that lacks its declared sort names the membership axiom', async () => {
    const reduced = (term: string) => answers('post', { command: 'reduce', term });
    expect((await reduced('push(9, link(4, end))')).slice(0, 2)).toEqual([
      'the result is a Chain, though push is declared to give a Rising',
      expect.stringMatching(/^ {2}19: matches with N = 9/),
    ]);
    expect(await reduced('push(1, link(4, end))')).toEqual([]);
  });

  test('a failed fragment names the call that bound its variable', async () => {
    expect(
      (await answers('sums', { command: 'reduce', term: 'travel(metre, second)' })).at(-1),
    ).toBe('    16: rate(metre, second) is per(second, metre)');
  });

  test('a rewrite condition is followed through the rules that match, and no others', async () => {
    const lines = await answers('sums', { command: 'rewrite', term: 'run(plus(minus(2, 1), 3))' });
    expect(lines.map((line) => line.split(':')[0])).toEqual([
      'no rule applies in state 0',
      '  step',
      '    left',
      '      no rule matches it',
    ]);
  });

  test('equal elements are counted', async () => {
    const query = { command: 'search', pattern: 'L:Lift', arrow: '!' } as const;
    expect((await answers('sums', { ...query, term: 'lift rider rider' }))[1]).toMatch(
      /rider × 2.* are there, but it needs rider × 3$/,
    );
  });

  test('an object at rest is no news to a search for particular final states', async () => {
    const term = '< b : Server | none > < a : Client | none >';
    const found = async (pattern: string) =>
      (await answers('post', { command: 'search', term, pattern, arrow: '!' })).join('\n');
    expect(await found('X:Configuration')).toContain('serve:');
    expect(await found('< b : Server | none > X:Configuration')).toBe('');
  });

  test('a false sort test names the membership axiom', async () => {
    const spec = await openSpecification(file('post'));
    const { answers } = await explainTerm(spec, 'link(9, link(4, end)) :: Rising').finally(() =>
      spec.session.close(),
    );
    expect(flat(answers)[1]).toMatch(/^ {2}19: matches with N = 9/);
  });

  test('a proposition names its stuck call, or its false conjunct', async () => {
    const check = async (formula: string) =>
      (await answers('tanks', { command: 'check', term: 'init', formula })).join('\n');
    expect(await check('[] typo')).toMatch(
      /typo is stuck in state 0.*\n +half\(.*\) is stuck\n +15: .* has more elements than tank\(I, L, H\) takes/,
    );
    expect(await check('[] safe')).toMatch(
      /safe is false in state \d+\n +heats\(.*\) is false\n +11: 6 <= 5 is false, with H = 6, I = 3/,
    );
  });
});
