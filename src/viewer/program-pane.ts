import { counted } from '../report/words.js';
import { programSlice, written, type WrittenStatement } from '../slice/program/program.js';
import type { Controls } from './controls.js';
import type { Cut } from './cut.js';
import { button, html, paged, type Child } from './dom.js';
import { statementText } from './step-panel.js';
import { figure, placeOf } from './words.js';

/** For each written statement, the first state that a kept step with it helped to reach. */
function firstUses({ slice: { derivation, marks }, last }: Cut): Map<number, number> {
  const uses = new Map<number, number>();
  const { graph, steps, equational } = derivation;
  const endOf = (state: number): number =>
    equational && state > 0 ? steps[state - 1].tick + 1 : derivation.timeOf(state);
  for (let state = 0, tick = 0; state <= last; state++) {
    for (; tick < endOf(state); tick++) {
      const step = graph.steps[tick];
      const tag = step.statement?.source?.tag;
      if (tag !== undefined && !uses.has(tag) && marks.keeps(step)) uses.set(tag, state);
    }
  }
  return uses;
}

/** The program slice, file by file. */
export function programPane(cut: Cut, controls: Controls): Child[] {
  const statements = programSlice(cut.slice);
  const all = written(cut.full.recording.theory.statements);
  const uses = firstUses(cut);
  const card = ([i, statement]: [number, WrittenStatement]): Node => {
    const { kind, source } = statement;
    const state = uses.get(source.tag);
    const link = { class: 'link', title: 'Where a kept step first uses it' };
    return html(
      'div',
      {},
      source.file !== statements[i - 1]?.source.file && html('h2', {}, source.file),
      html(
        'div',
        `statement ${kind}`,
        html('span', 'place', placeOf(source)),
        html('pre', {}, statementText(statement)),
        state !== undefined && button(`state ${state}`, link, () => controls.goTo(state)),
      ),
    );
  };
  const verb = cut.question.direction === 'forward' ? 'Affected data met' : 'The slice depends on';
  const summary = `${verb} ${figure(statements.length)} of ${counted(all.length, 'statement')} in the specification.`;
  return [html('p', 'note', summary), paged(html('div'), statements.entries(), 200, card)];
}
