import type { PageData } from '../report/html-data.js';
import { positionText } from '../slice/criteria.js';
import type { Criterion } from '../slice/slice.js';
import type { Query } from '../trace/query.js';
import { atText, type Settings } from './settings.js';

/** A word as a POSIX shell reads it back. */
export const quoted = (word: string): string =>
  /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

const flag = (name: string, value: string | number | undefined): string[] =>
  value === undefined ? [] : [`--${name}`, String(value)];

function argumentsOf(query: Query): string[] {
  switch (query.command) {
    case 'reduce':
      return [query.term];
    case 'rewrite':
      return [query.term, ...flag('steps', query.steps)];
    case 'frewrite':
    case 'erewrite':
      return [query.term, ...flag('steps', query.steps), ...flag('gas', query.gas)];
    case 'srewrite':
    case 'dsrewrite':
      return [query.term, query.strategy, ...flag('solution', query.solution)];
    case 'search':
      return [
        query.term,
        query.pattern,
        ...flag('such-that', query.suchThat),
        ...flag('arrow', query.arrow),
        ...flag('depth', query.depth),
        ...flag('solution', query.solution),
      ];
    case 'check':
      return [query.term, query.formula, ...(query.shortest ? ['--shortest'] : [])];
    case 'trace':
      return [query.saved];
  }
}

function criterionWords(criterion: Criterion): string[] {
  if (criterion.kind === 'goal') return [];
  if (criterion.kind === 'pattern') return flag('observe', criterion.text);
  return flag('at', atText(criterion) ?? positionText(criterion.position));
}

/** The command that slices the same run in the same way. */
export function commandLine({ source, flags }: PageData, settings: Settings): string {
  const { file, module, query } = source;
  const { criteria, direction, guards, origins, values } = settings;
  const how =
    direction === 'forward'
      ? ['--forward']
      : origins
        ? ['--origins']
        : flag('guards', guards === 'concrete' || !values ? guards : undefined);
  // A position in one state carries that state itself.
  const states = criteria.flatMap((one) => (atText(one) === undefined ? (one.state ?? []) : []));
  const words = [
    ...['maude-slice', query.command, file, ...argumentsOf(query), '--module', module],
    ...flag('formula', query.command === 'check' ? undefined : query.formula),
    ...flags,
    ...[
      ...new Map(criteria.map(criterionWords).map((words) => [words.join(), words])).values(),
    ].flat(),
    ...[...new Set(states)].flatMap((state) => flag('state', state)),
    ...how,
  ];
  return words.map(quoted).join(' ');
}
