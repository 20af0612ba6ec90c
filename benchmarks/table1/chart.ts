import { percent, rowName } from './markdown.js';
import type { Row } from './rows.js';

interface Series {
  readonly label: string;
  readonly colour: string;
  readonly of: (row: Row) => number | undefined;
}

/** The colours stay apart for readers with any common colour blindness. */
const SERIES: readonly Series[] = [
  { label: 'maude-slice', colour: '#0072b2', of: (row) => row.reduction },
  { label: 'Origins alone (no claim)', colour: '#8ecbee', of: (row) => row.origins.reduction },
  { label: 'iJulienne, same trace', colour: '#e69f00', of: (row) => row.iJulienne },
  { label: 'The paper, on its own model', colour: '#999999', of: (row) => row.paper?.reduction },
];

const [WIDTH, HEIGHT] = [880, 380];
const PLOT = { left: 56, right: WIDTH - 16, top: 76, bottom: HEIGHT - 32 };
const BAR = 22;
const TITLE = 'Reduction in trace size (higher is better)';

const heightOf = (share: number): number => Math.round(share * (PLOT.bottom - PLOT.top));

const label = (x: number, y: number, text: string, more = 'text-anchor="middle"'): string =>
  `<text x="${x}" y="${y}" ${more}>${text}</text>`;

const box = (x: number, y: number, width: number, height: number, colour: string): string =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${colour}"/>`;

function gridLine(share: number): string[] {
  const y = PLOT.bottom - heightOf(share);
  return [
    box(PLOT.left, y, PLOT.right - PLOT.left, 1, share === 0 ? '#666666' : '#e4e4e4'),
    label(PLOT.left - 8, y + 4, percent(share, 0), 'text-anchor="end"'),
  ];
}

function legendEntry({ label: text, colour }: Series, index: number): string[] {
  const x = PLOT.left + 204 * index;
  return [box(x, 40, 12, 12, colour), label(x + 18, 50, text, 'text-anchor="start"')];
}

function group(row: Row, middle: number, series: readonly Series[]): string[] {
  const bars = series.flatMap(({ colour, of }, index) => {
    const reduction = of(row);
    if (reduction === undefined) return [];
    const x = middle + (index - series.length / 2) * BAR;
    const height = heightOf(Math.max(0, reduction));
    const y = PLOT.bottom - height;
    return [
      box(x + 1, y, BAR - 2, height, colour),
      label(
        x + BAR / 2,
        y - 4,
        (100 * reduction).toFixed(0),
        'text-anchor="middle" font-size="11"',
      ),
    ];
  });
  return [...bars, label(middle, PLOT.bottom + 20, rowName(row))];
}

/** A group of bars for each row, as SVG. */
export function chart(rows: readonly Row[]): string {
  const series = SERIES.filter(({ of }) => rows.some(of));
  const pitch = (PLOT.right - PLOT.left) / rows.length;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}"` +
      ' role="img" font-family="sans-serif" font-size="12" fill="#222222">',
    `<title>${TITLE}</title>`,
    box(0, 0, WIDTH, HEIGHT, '#ffffff'),
    label(PLOT.left, 24, TITLE, 'font-size="15" font-weight="bold"'),
    ...series.flatMap(legendEntry),
    ...[0, 0.25, 0.5, 0.75, 1].flatMap(gridLine),
    ...rows.flatMap((row, i) => group(row, Math.round(PLOT.left + pitch * (i + 0.5)), series)),
    '</svg>\n',
  ].join('\n');
}
