import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { verifySlice } from '../../src/proof/verify.js';
import { ROOT } from '../support/cli.js';
import { failure } from '../support/maude.js';
import { PLAYGROUND, sharedModule } from './support.js';

describe('frewrite', () => {
  const maude = sharedModule(PLAYGROUND, 'FAIR');
  const frewrite = (term, steps?, gas?, options?) =>
    maude.slice({ command: 'frewrite', term, steps, gas }, options);

  test('takes turns among equal subterms', async () => {
    const { states } = await frewrite('r(c(1), c(1))', 3);
    expect(states).toEqual(['r(c(1), c(1))', 'r(c(2), c(1))', 'r(c(2), c(2))', 'r(c(3), c(2))']);
  });

  test('gives each position its gas', async () => {
    const { states } = await frewrite('r(c(0), c(0))', 3, 2);
    expect(states.slice(1)).toEqual(['r(c(1), c(0))', 'r(c(2), c(0))', 'r(c(2), c(1))']);
  });

  test('passes through a state to which an equation applies', async () => {
    const { states, derivation, slice } = await frewrite('p(c(0), c(0))', 2);
    expect(states).toEqual(['p(c(0), c(0))', 'p(c(1), c(0))', 'p(c(1), c(1))']);
    expect([0, 1, 2].map((state) => derivation.isReduced(state))).toEqual([true, false, true]);
    expect((await verifySlice(maude.spec, slice)).method).toBe('tested');
  });

  test('ends in such a state at its bound', async () => {
    expect((await frewrite('p(c(0), c(0))', 1)).to).toBe('p(c(1), c(0))');
  });

  test('reduces an operator once it has left its arguments', async () => {
    const { states } = await frewrite('r(q(c(1), c(1)), c(0))', 3);
    expect(states.slice(2)).toEqual(['r(c(2), c(0))', 'r(c(3), c(0))']);
  });

  test('leaves a lazy argument unreduced, and a frozen one alone', async () => {
    expect((await frewrite('r(ice(c(0)), later(c(0)))', 1)).states[1]).toBe(
      'r(ice(c(0)), later(c(0 + 1)))',
    );
  });

  const OBJECTS =
    'box(< o(0) : Cell | has: done > < o(1) : Cell | has: ice(done) > put(o(1), 0) put(o(0), 2))';

  test('delivers a round of messages as one step of its bound', async () => {
    const { labels } = await frewrite(OBJECTS, 2);
    expect(labels).toEqual(['split', 'pass', 'keep']);
  });

  test("keeps only the deliveries to the object that is observed, with Maude's proof or tests", async () => {
    const { kept, slice } = await frewrite(OBJECTS, 2, 1, { observe: ['< o(1) : _ | has: ? >'] });
    expect(kept).toEqual([3]);
    expect((await verifySlice(maude.spec, slice)).tried).toBeGreaterThan(1);
  });

  test.each([
    [0, 1, /^$/],
    [-1, 1, /number of steps/],
    [1, 0, /gas/],
  ])('checks the bounds %d and %d', async (steps, gas, message) => {
    const run = frewrite('c(0)', steps, gas);
    if (steps === 0) expect((await run).states).toEqual(['c(0)']);
    else expect((await failure(run)).message).toMatch(message);
  });
});

describe('erewrite', () => {
  const maude = sharedModule(join(ROOT, 'test/strategy/external.maude'));

  test('stops at a message to an external object, though the program would go on', async () => {
    const { derivation, labels, states } = await maude.slice({
      command: 'erewrite',
      term: '<> < me : Writer | left: 20 >',
    });
    expect(labels).toEqual([...Array(20).fill('wait'), 'write']);
    expect(states.at(-1)).toContain('write(stdout, me, "hello")');
    expect(derivation.notes).toEqual([
      'the run stops at the message write(stdout, me, "hello"), which is for the external object stdout',
    ]);
  });

  test('never sends Maude the command that would deliver it', async () => {
    const { maude: process } = maude.spec.session;
    const sent: string[] = [];
    const send = process.send;
    process.send = (text, ...rest) => (sent.push(text), send.call(process, text, ...rest));
    await maude.derive({ command: 'erewrite', term: '<> < me : Writer | left: 1 >' });
    process.send = send;
    expect(sent.join('\n')).toMatch(/^frewrite /m);
    expect(sent.join('\n')).not.toMatch(/\berew/);
  });

  test.each([
    ['without a portal', '< me : Writer | left: 0 >', 3],
    ['within its bound', '<> < me : Writer | left: 5 >', 3],
  ])('has nothing to say %s', async (_, term, steps) => {
    const { derivation } = await maude.slice({ command: 'erewrite', term, steps });
    expect([derivation.lastState, derivation.notes]).toEqual([steps, []]);
  });
});

describe('rules that fire inside a built-in', () => {
  const maude = sharedModule(join(ROOT, 'test/strategy/reflective.maude'));
  const term = 'two(try(a), two(a, try(next(a))))';

  test.each([
    { command: 'frewrite', term },
    { command: 'srewrite', term, strategy: 'one(try) ; ab ; try' },
  ])('are no steps of $command', async (query) => {
    const { labels, states } = await maude.slice(query);
    expect([labels, states.at(-1)]).toEqual([['try', 'ab', 'try'], 'two(got(b), two(b, got(b)))']);
  });

  test('are refused by name in a round of messages', async () => {
    const term = 'poke(p) poke(q) < p : Box | has(a) > < q : Box | has(a) >';
    expect(await failure(maude.derive({ command: 'frewrite', term }))).toMatchObject({
      code: 'unsupported',
      message: expect.stringMatching(/metaRewrite/),
    });
  });
});
