import { causalOrder, type CausalStep } from '../slice/causality.js';
import { ELLIPSIS } from './abridge.js';
import { placeOf, stepName, type Findings } from './findings.js';
import { actorsOf } from './picture/actors.js';
import { Picture } from './picture/picture.js';
import { guardWords, plain } from './text-steps.js';
import { clipped, counted } from './words.js';

export interface DotOptions {
  /** Give every step a box of its own, however many there are. */
  readonly full?: boolean | undefined;
}

/** Beyond this many steps, those that simply follow one another share a box. */
const MOST_BOXES = 150;
const [CHANGES, LINE_WIDTH, NAMES] = [4, 40, 6];

/** Graphviz reads backslashes and entities in a label, so a user's text must have neither. */
const quoted = (lines: readonly string[]): string =>
  `"${lines.map((line) => line.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')).join('\\n')}"`;

/** The causal order of the kept steps, for Graphviz. */
export function dotReport({ source, slice }: Findings, { full = false }: DotOptions = {}): string {
  const order = causalOrder(slice);
  const picture = new Picture(slice);
  const boxes = full || order.length <= MOST_BOXES ? order.map((step) => [step]) : chainsOf(order);
  const boxOf = new Map(boxes.flatMap((box) => box.map(({ state }) => [state, box[0].state])));
  const nodes = boxes.map((box) => {
    const [{ state, step }] = box;
    const place = placeOf(step);
    const attributes =
      box.length > 1
        ? `label=${quoted(chainLabel(box))}, peripheries=2`
        : `label=${quoted(stepLabel(box[0], picture))}` +
          (place ? `, tooltip=${quoted([place])}` : '');
    return `  s${state} [${attributes}];`;
  });
  const edges = boxes.flatMap(([{ state, after }]) =>
    after.map((cause) => `  s${boxOf.get(cause)} -> s${state};`),
  );
  const title = `${source.module}: ${order.length.toLocaleString('en-US')} of ${counted(slice.full.lastState, 'step')}`;
  // Graphviz would otherwise spend minutes on straightening the edges of a large graph.
  const effort = boxes.length > 1000 ? ', nslimit=0.2, mclimit=0.05, splines=false' : '';
  return [
    'digraph causality {',
    `  graph [label=${quoted([title])}, labelloc=t, fontname="Helvetica", ranksep=0.3${effort}];`,
    '  node [shape=box, style="rounded,filled", fillcolor="#eef3fb", color="#4a6fa5", fontname="Helvetica", fontsize=11];',
    '  edge [color="#555555", arrowsize=0.7];',
    ...nodes,
    ...edges,
    '}',
    '',
  ].join('\n');
}

/** Cuts the order into stretches where each step is the only one after the one before it. */
function chainsOf(order: readonly CausalStep[]): CausalStep[][] {
  const successors = new Map<number, number>();
  for (const { after } of order)
    for (const cause of after) successors.set(cause, (successors.get(cause) ?? 0) + 1);
  const chains: CausalStep[][] = [];
  const chainOf = new Map<number, CausalStep[]>();
  for (const step of order) {
    const [cause, other] = step.after;
    const chain = (!other && successors.get(cause) === 1 && chainOf.get(cause)) || [];
    if (chain.push(step) === 1) chains.push(chain);
    chainOf.set(step.state, chain);
  }
  return chains;
}

/** The step's name, who took it, and what it changed. */
function stepLabel({ state, step }: CausalStep, picture: Picture): string[] {
  const { derivation } = picture.values;
  const { changes, guards } = picture.step(state);
  const actors = derivation.equational ? '' : ` (${actorsOf(derivation, state).names.join(', ')})`;
  const lines = [...changes.map(({ view }) => plain(view)), ...guardWords(guards)];
  return [
    `${state}: ${stepName(step)}${actors}`,
    ...lines.slice(0, CHANGES).map((line) => clipped(line, LINE_WIDTH)),
  ];
}

function chainLabel(chain: readonly CausalStep[]): string[] {
  const counts = new Map<string, number>();
  for (const { step } of chain) counts.set(stepName(step), (counts.get(stepName(step)) ?? 0) + 1);
  const names = [...counts].map(([name, count]) => `${name} × ${count.toLocaleString('en-US')}`);
  return [
    `${chain[0].state} to ${chain[chain.length - 1].state}: ${counted(chain.length, 'step')} in a row`,
    ...(names.length > NAMES ? [...names.slice(0, NAMES - 1), ELLIPSIS] : names),
  ];
}
