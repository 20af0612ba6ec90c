import { isKind } from '../term/types.js';
import type { Derivation } from '../trace/derivation.js';
import type { Query } from '../trace/query.js';

/** What may surprise the user about a run that is not an error. */
export function notesOn(derivation: Derivation, query: Query): string[] {
  const { graph, lastState } = derivation;
  const notes = [...derivation.notes];
  const hasRules = graph.theory.statements.some(({ kind }) => kind === 'rule');
  if (lastState === 0 && query.command === 'reduce') {
    notes.push(`no equation applies to the term${hasRules ? '; rewrite applies rules too' : ''}`);
  } else if (lastState === 0 && query.command === 'rewrite' && query.steps !== 0) {
    notes.push(
      hasRules
        ? 'no rule applies to the term; the command why says what stops each, and reduce slices its equations'
        : 'the module has no rules; reduce slices its equations',
    );
  }
  const sort = graph.sortOf(derivation.rootOf(lastState));
  if (isKind(sort))
    notes.push(
      `the last state has no sort, only the kind ${sort.name}: something in it is ill-sorted or stuck`,
    );
  return notes;
}
