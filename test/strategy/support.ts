import { join } from 'node:path';
import { afterAll, beforeAll } from '@jest/globals';
import { backwardSliceOf } from '../../src/api/criteria.js';
import { derive, openSpecification } from '../../src/api/derive.js';
import { sequentText } from '../../src/slice/sequent.js';
import { print } from '../../src/term/print.js';
import { ROOT } from '../support/cli.js';

export const PLAYGROUND = join(ROOT, 'test/strategy/playground.maude');

/** One Maude for all the tests of a file. */
export function sharedModule(file: string, module?: string) {
  const shared = {
    spec: undefined as any,
    derive(query) {
      shared.spec.session.maude.restartClock();
      return derive(shared.spec, query);
    },
    /** A run's states and steps, and its slice. */
    async slice(query, options = {}) {
      const derivation = await shared.derive(query);
      const slice = await backwardSliceOf(shared.spec, derivation, options);
      const { from, to, condition } = sequentText(slice);
      const labels = derivation.steps.map(({ statement }) => statement?.label);
      return {
        derivation,
        slice,
        labels,
        states: statesOf(derivation),
        kept: slice.kept,
        from,
        to,
        condition,
      };
    },
    /** The terms that Maude gives for a command. */
    async results(command: string, kind) {
      const answer = await shared.spec.session.maude.ask(`set show command off .\n${command}`);
      return Array.from(answer.matchAll(/^result .*?: (.*)$/gm), ([, text]) =>
        shared.spec.terms.read(text, kind),
      );
    },
  };
  beforeAll(async () => void (shared.spec = await openSpecification(file, { module })));
  afterAll(() => shared.spec.session.close());
  return shared;
}

export const termIn = (derivation, state) => derivation.graph.termOf(derivation.rootOf(state));

export const statesOf = (derivation): string[] =>
  Array.from({ length: derivation.lastState + 1 }, (_, state) => print(termIn(derivation, state)));
