import { SliceError } from '../errors.js';
import { endingOf, stepName, type Findings } from './findings.js';
import { filled } from './layout.js';
import { diagramOf, messageOf, type Arrow } from './picture/diagram.js';
import { Picture } from './picture/picture.js';
import { guardWords, plain } from './text-steps.js';
import { clipped, counted } from './words.js';

export interface MermaidOptions {
  /** Draw every kept step, however many there are. */
  readonly full?: boolean | undefined;
}

/** Mermaid refuses a text of over 50,000 characters, so only the last steps of a long slice are drawn. */
const MOST_STEPS = 120;
const [NOTE_LINES, LINE_WIDTH] = [3, 48];

/** The lane of the messages that were there at the start, or are still there at the end. */
const SOUP = 'soup';

/** Mermaid ends a line at `;`, starts a comment at `#` or `%%`, and reads HTML, `$$` and `wrap:`. */
const escaped = (text: string): string =>
  text
    .replace(/[#;<>&%$`]|(?<=^(?:no)?wrap):/g, (character) => `#${character.charCodeAt(0)};`)
    .replace(/\s+/g, ' ');

/** The kept rule steps as a sequence diagram. A message is drawn where it is used. */
export function mermaidReport({ slice }: Findings, { full = false }: MermaidOptions = {}): string {
  const { derivation } = slice;
  if (derivation.equational) {
    throw new SliceError(
      'bad-input',
      'a sequence diagram shows rule steps, and a reduction has none',
      {
        hint: '--calls shows a reduction as a tree of calls',
      },
    );
  }
  const picture = new Picture(slice);
  const diagram = diagramOf(picture);
  const steps = full ? diagram.steps : diagram.steps.slice(-MOST_STEPS);
  const arrows = new Map<number | undefined, Arrow[]>();
  for (const arrow of diagram.arrows)
    arrows.set(arrow.to?.state, [...(arrows.get(arrow.to?.state) ?? []), arrow]);
  const used = new Set<number | undefined>();
  const id = (lane: number | undefined): string => {
    used.add(lane);
    return lane === undefined ? SOUP : `p${lane}`;
  };
  const over = (lanes: readonly number[]): string => {
    const sorted = lanes.toSorted((a, b) => a - b);
    return `Note over ${[...new Set([sorted.at(0), sorted.at(-1)])].map(id).join(',')}:`;
  };
  const drawn = (state: number | undefined): string[] =>
    (arrows.get(state) ?? []).map((arrow) => {
      const text = escaped(clipped(plain(messageOf(picture, arrow)), LINE_WIDTH));
      return `${id(arrow.from?.lane)}${arrow.from && arrow.to ? '->>' : '-->>'}${id(arrow.to?.lane)}: ${text}`;
    });
  const everyone = [...new Set(steps.flatMap(({ lanes }) => lanes))];
  const hidden = diagram.steps.length - steps.length;
  const lines =
    hidden > 0 ? [`${over(everyone)} ${counted(hidden, 'earlier step')} not shown`] : [];
  const ending = endingOf(derivation);
  const loop =
    ending?.kind === 'loop' && slice.last === derivation.lastState ? ending.to : Infinity;
  let looping = false;
  for (const { state, lanes } of steps) {
    if (state > loop && !looping) looping = lines.push('loop for ever') > 0;
    const { step, changes, guards } = picture.step(state);
    const notes = [
      ...changes.flatMap(({ kind, view }) => (kind === 'update' ? plain(view) : [])),
      ...guardWords(guards.filter(({ fragment }) => fragment.kind !== 'match')),
    ];
    const own =
      notes.length > 0 || arrows.has(state)
        ? notes
        : [changes.map(({ view }) => plain(view)).join(' ')];
    const text = [`${state} ${stepName(step)}`, ...own.slice(0, NOTE_LINES)]
      .map((line) => escaped(clipped(line, LINE_WIDTH)))
      .join('<br/>');
    lines.push(...drawn(state), `${over(lanes)} ${text}`);
  }
  if (looping) lines.push('end');
  lines.push(...drawn(undefined));
  const { end } = diagram;
  const verdict =
    end.failure ?? `state ${end.state}: ${clipped(plain(picture.values.final), 2 * LINE_WIDTH)}`;
  lines.push(
    `rect rgba(${end.failure ? '255, 0, 0' : '0, 160, 0'}, 0.2)`,
    `${over(end.lanes.length > 1 ? end.lanes : everyone)} ${end.failure ? '✗ ' : ''}${filled(verdict.split(' '), LINE_WIDTH).map(escaped).join('<br/>')}`,
    'end',
  );
  const participants = [
    ...(used.has(undefined) ? [`participant ${SOUP} as (the state)`] : []),
    ...diagram.lanes.flatMap((name, lane) =>
      used.has(lane) || everyone.includes(lane) ? `participant p${lane} as ${escaped(name)}` : [],
    ),
  ];
  return ['sequenceDiagram', ...[...participants, ...lines].map((line) => `  ${line}`), ''].join(
    '\n',
  );
}
