import { describe, expect, test } from '@jest/globals';
import { openSpecification } from '../../src/api/derive.js';
import { print } from '../../src/term/print.js';
import { refine } from '../../src/term/substitution.js';
import { outline, pathOf, withTrace } from './support.js';

const FILE = 'test/slice/paper.maude';

/** The run that debits first, whichever rule `rewrite` would try first. */
const debitThenCredit = {
  command: 'trace',
  saved: 'saved',
  text: `state 0, Things: < a | 30 > ; debit(a, 5) ; credit(a, 3)
===[ crl l => r [label debit] . ]===>
state 1, Things: < a | 25 > ; credit(a, 3)
===[ crl l => r [label credit] . ]===>
state 2, Thing: < a | 28 >`,
};

const slice = (query, options, module = 'PURSES') =>
  withTrace(FILE, query, { module }, (trace) => trace.slice(options));

describe('the examples of the slicing paper', () => {
  test('1: a guard makes the divisor matter', async () => {
    const query = { command: 'reduce', term: '4 mod 5' };
    expect(outline(await slice(query, { guards: 'concrete' }, 'REMAINDER'))).toEqual({
      states: ['4 mod 5', '4'],
      steps: ['equation'],
      condition: 'true',
    });
    expect(outline(await slice(query, {}, 'REMAINDER'))).toMatchObject({
      states: ['4 mod •1', '4'],
      condition: '•1 > 4',
    });
  });

  test('3: the instrumented trace has the equation step before the rule', async () => {
    const cut = await slice({ command: 'rewrite', term: 'credit(a, 2 + 3) ; < a | 10 >' });
    const [start, end] = cut.report({ detail: true }).states;
    expect(start.detail).toEqual([{ depth: 0, kind: 'built-in', redex: '2 + 3', result: '5' }]);
    expect(start.term).toBe('< a | 10 > ; credit(a, 5)');
    expect(end).toMatchObject({ term: '< a | 15 >', step: { label: 'credit', position: [] } });
    expect(end.detail).toContainEqual({
      depth: 1,
      kind: 'built-in',
      redex: '10 + 5',
      result: '15',
    });
  });

  test('6: amounts are holes, and the guard is the condition', async () => {
    expect(outline(await slice(debitThenCredit, { at: '1' }))).toEqual({
      states: ['< a | •1 > ; credit(a, •) ; debit(a, •2)', '< a | • > ; credit(a, •)', '< a | • >'],
      steps: ['debit', 'credit'],
      condition: '•1 >= •2',
    });
  });

  test('7: refinement overrides one binding and instantiates the other', async () => {
    const { session, theory, terms } = await openSpecification(pathOf(FILE), { module: 'LETTERS' });
    await session.close();
    const substitution = (bindings) =>
      new Map(
        Object.entries(bindings).map(([name, text]) => [
          terms.read(`${name}:Letter`).op,
          terms.read(text),
        ]),
      );
    const refined = refine(
      theory.store,
      substitution({ x: 'H1:Letter', y: 'g(H2:Letter)' }),
      substitution({ x: 'a', H2: 'g(H3:Letter)', z: 'five' }),
    );
    expect([...refined].map(([variable, term]) => `${variable.name}/${print(term)}`)).toEqual([
      'x:Letter/a',
      'y:Letter/g(g(H3:Letter))',
    ]);
  });

  test('8: a step away from the observed data is dropped', async () => {
    expect(outline(await slice(debitThenCredit, { observe: 'credit(a, 3)', state: 1 }))).toEqual({
      states: ['credit(a, 3) ; •', 'credit(a, 3) ; •'],
      steps: [],
      condition: 'true',
    });
  });

  describe('one debit, of which only the owner is observed', () => {
    const debit = async () => {
      const cut = await slice(
        { command: 'rewrite', term: '< a | 30 > ; debit(a, 5)' },
        { observe: '< a | _ >' },
      );
      return { cut, state: cut.report({ detail: true }).states[1] };
    };

    test('9: the right-hand side refines the owner alone', async () => {
      expect((await debit()).state.step.substitution).toEqual({
        Who: 'a',
        Held: '•1',
        Sum: '•2',
        Left: '•',
      });
    });

    test('10: the matching condition keeps no step', async () => {
      expect((await debit()).state.detail).toEqual([
        { depth: 0, kind: 'condition', fragment: '•1 >= •2' },
        { depth: 0, kind: 'condition', fragment: '• := •1 - •2' },
      ]);
    });

    test('11: the equational condition is recorded', async () => {
      expect((await debit()).cut.sequent).toMatchObject({
        condition: 'V1:Nat >= V2:Nat',
        witness: { 'V1:Nat': '30', 'V2:Nat': '5' },
      });
    });
  });
});
