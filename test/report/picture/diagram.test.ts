import { expect, test } from '@jest/globals';
import { mermaidReport } from '../../../src/report/mermaid.js';
import { diagramOf, messageOf } from '../../../src/report/picture/diagram.js';
import { Picture } from '../../../src/report/picture/picture.js';
import { plain } from '../../../src/report/text-steps.js';
import type { Query } from '../../../src/trace/query.js';
import { cliOutput } from '../../support/cli.js';
import { GUESTS, reduce, rewrite, shapes } from '../support.js';

const sliced = shapes();
const BOTH: Query = { command: 'check', term: GUESTS, formula: '[] ~ (happy(a) /\\ happy(b))' };

test('each message is an arrow from the step that made it to the step that used it', async () => {
  const picture = new Picture((await sliced(BOTH)).slice);
  const { lanes, arrows, end } = diagramOf(picture);
  const { steps } = picture.values.derivation;
  const texts = arrows.map((arrow) => {
    const [from, to] = [arrow.from, arrow.to].map(
      (point) => point && `${steps[point.state - 1].statement?.label} ${lanes[point.lane]}`,
    );
    return `${from} > ${to}: ${plain(messageOf(picture, arrow))}`;
  });
  expect(texts.sort()).toEqual([
    'ask a > give desk: ask(a)',
    'ask b > give desk: ask(b)',
    'give desk > take a: give(a)',
    'give desk > take b: give(b)',
  ]);
  expect(end.lanes.map((lane) => lanes[lane]).sort()).toEqual(['a', 'b']);
  expect(end.failure).toBe('happy(a) and happy(b) hold together in state 6');
});

test.each([
  ['components, by their key', '{(pc[b]: waiting) (locked: false) limit(1)}', ['b']],
  ['a name that passes from one element to the next', 'off(a) off(b)', ['a', 'b']],
  ['a component without a key', 'limit(9) (queue: (1 50))', ['queue', 'limit']],
  ['the places of a tuple', '< 1, 0, idle >', ['argument 1 (Nat)', 'argument 2 (Nat)']],
  ['a plain term', 'leaf(idle)', ['SHAPES']],
])('the lanes of %s', async (_, term, lanes) => {
  expect(diagramOf(new Picture((await sliced(rewrite(term))).slice)).lanes).toEqual(lanes);
});

test('Mermaid gets the lanes, the messages, the changes and the failure', async () => {
  const text = mermaidReport(await sliced(BOTH));
  expect(text).toMatch(/^sequenceDiagram\n {2}participant p0 as a\n/);
  expect(text).toMatch(/p0->>p\d: ask\(a\)\n {2}Note over p\d: \d give<br\/>left : \d → \d\n/);
  expect(text).toMatch(/rect rgba\(255, 0, 0, 0.2\)\n {2}Note over p0,p\d: ✗ happy\(a\) and/);
});

test('a message of state 0 comes from the state, and a long run is cut to its end', async () => {
  const waiting = await sliced(rewrite('give(a) < a : Guest | mode : waiting >'));
  expect(mermaidReport(waiting)).toContain('soup-->>p0: give(a)');
  const long = await sliced(rewrite('< 130, 11, idle >'));
  expect(mermaidReport(long)).toContain('10 earlier steps not shown');
  expect(mermaidReport(long, { full: true }).match(/ pour/g)).toHaveLength(130);
});

test('a reduction has no sequence diagram', async () => {
  const findings = await sliced(reduce('fib(2)'));
  expect(() => mermaidReport(findings)).toThrow('a reduction has none');
});

test("nothing in a user's text is syntax to Mermaid", async () => {
  const args = ['rewrite', 'test/report/lamp.maude', 'say("a;b #c <i> %%")', '--format', 'mermaid'];
  expect(await cliOutput(args)).toContain('say("a#59;b #35;c #60;i#62; #37;#37;") → broken');
});
