import { truncated } from '../report/abridge.js';
import { positionOf, type DetailLine } from '../report/detail.js';
import { stepName } from '../report/findings.js';
import { clipped, counted } from '../report/words.js';
import type { View } from '../slice/view.js';
import { printFragment, printStatement } from '../term/print-statement.js';
import { bareName } from '../term/print.js';
import type { Statement } from '../term/theory.js';
import type { Step } from '../trace/node.js';
import type { Cut } from './cut.js';
import { button, code, html, paged, type Child } from './dom.js';
import { brief, placeOf } from './words.js';

/** Of a variable's value, and of each side of a step in a subtrace. */
const [SYMBOLS, SIDE_SYMBOLS] = [40, 14];
const LINES = 60;
/** A step with more than this inside it is cut off there. `--detail --full` prints it all. */
const MOST_LINES = 20_000;

/** A statement as its author wrote it, without the indentation that its lines share. */
export function statementText(statement: Statement): string {
  if (!statement.source) return printStatement(statement, { variable: bareName });
  const [head, ...rest] = statement.source.text.trim().split(/\r?\n/);
  const indents = rest.filter((line) => line.trim()).map((line) => line.search(/\S/));
  const shared = Math.max(0, Math.min(...indents) - 2);
  return [head, ...rest.map((line) => line.slice(shared))].join('\n');
}

export const stepTitle = ({ statement }: Step, name: string): Child[] => [
  html('span', { class: 'label', title: statement && statementText(statement) }, name),
  statement?.source &&
    html('span', { class: 'place', title: statement.source.file }, placeOf(statement.source)),
];

/** The start of a term, and a button for more of it. */
function excerpt(view: View, cut: Cut, symbols = SYMBOLS): HTMLElement {
  const element = code(brief(view, symbols, cut.hole));
  if (truncated(view, symbols) === view) return element;
  const more = (): void => element.replaceWith(excerpt(view, cut, symbols * 20));
  element.append(' ', button('more', 'link', more));
  return element;
}

interface Branch {
  readonly line: DetailLine;
  readonly children: Branch[];
}

function branchesOf(lines: Iterable<DetailLine>): { roots: Branch[]; complete: boolean } {
  const roots: Branch[] = [];
  const open: Branch[] = [];
  let count = 0;
  for (const line of lines) {
    if (++count > MOST_LINES) return { roots, complete: false };
    while (open.length > 0 && open[open.length - 1].line.depth >= line.depth) open.pop();
    const branch: Branch = { line, children: [] };
    (open.at(-1)?.children ?? roots).push(branch);
    open.push(branch);
  }
  return { roots, complete: true };
}

function lineContent(line: DetailLine, cut: Cut): Child[] {
  if (line.kind === 'fragment') {
    const text = clipped(printFragment(line.fragment, { variable: cut.hole }), 2_000);
    return [html('span', 'keyword', 'if '), code(text)];
  }
  const { step, redex, result } = line;
  const relation = !result ? ' : ' : step.kind === 'rule' ? ' => ' : ' = ';
  return [
    excerpt(redex, cut, SIDE_SYMBOLS),
    html('span', 'keyword', relation),
    result ? excerpt(result, cut, SIDE_SYMBOLS) : html('code', {}, step.statement?.sort?.name),
    ' ',
    html('span', 'by', ...stepTitle(step, stepName(step))),
  ];
}

/** A subtrace is drawn when it is opened, so nothing recurses on how deep conditions nest. */
function subtrace(branches: readonly Branch[], cut: Cut): HTMLElement {
  return paged(html('div', 'subtrace'), branches, LINES, ({ line, children }) => {
    const content = lineContent(line, cut);
    if (children.length === 0) return html('div', 'line', ...content);
    const inside = counted(children.length, line.kind === 'step' ? 'condition' : 'step');
    const summary = html('summary', 'line', ...content, ' ', html('span', 'count', inside));
    const details = html('details', {}, summary);
    details.addEventListener('toggle', () => details.append(subtrace(children, cut)), {
      once: true,
    });
    return details;
  });
}

const part = (heading: string, ...content: Child[]): HTMLElement =>
  html('section', {}, html('h3', {}, heading), html('div', {}, ...content));

/** What happened on the way to a state. For state 0, how the term as written got there. */
export function stepPanel(cut: Cut, state: number, sliced: boolean): HTMLElement {
  const derivation = cut.derivationAt(state);
  const detail = cut.detailAt(state, sliced);
  const step: Step | undefined = derivation.steps[state - 1];
  const { roots, complete } = branchesOf(step ? detail.leadingTo(state) : detail.beforeStart());
  const [condition, equations] = (['fragment', 'step'] as const).map((kind) =>
    roots.filter(({ line }) => line.kind === kind),
  );
  // The values are the real ones: the slice hides those that only the condition needed.
  const values = step ? [...cut.detailAt(state, false).substitution(step)] : [];
  const bindings = values.flatMap(([variable, value]) => [
    html('dt', { title: variable.name }, bareName(variable)),
    html('dd', {}, excerpt(value, cut)),
  ]);
  const position = step?.place && clipped(positionOf(derivation, step).join('.') || 'root', 200);
  const statement = step?.statement ? statementText(step.statement) : step && stepName(step);
  return html(
    'div',
    'panel',
    statement === undefined
      ? part('As written', excerpt(derivation.recording.start as View, cut))
      : part('Statement', html('pre', {}, statement)),
    position && part('Position', html('code', {}, position)),
    bindings.length > 0 && part('Substitution', html('dl', {}, ...bindings)),
    condition.length > 0 && part('Condition', subtrace(condition, cut)),
    equations.length > 0 && part('Equations', subtrace(equations, cut)),
    !complete && html('p', 'note', 'The rest is left out: --detail --full prints it.'),
  );
}
