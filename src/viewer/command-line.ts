import { positionText } from '../slice/criteria.js';
import type { Provenance, Query } from '../trace/query.js';
import { atText, type Question } from './settings.js';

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
      return [query.saved, ...flag('formula', query.formula)];
  }
}

/** The command that slices the same run in the same way. */
export function commandLine({ file, module, query }: Provenance, question: Question): string {
  const { criteria, direction, guards } = question;
  // Only the page's own clicks name several states, and each of those carries its own.
  const shared = criteria.find((one) => one.kind !== 'goal' && atText(one) === undefined);
  const words = [
    ...['maude-slice', query.command, file, ...argumentsOf(query), '--module', module],
    ...criteria.flatMap((one) => {
      if (one.kind === 'goal') return [];
      if (one.kind === 'pattern') return flag('observe', one.text);
      return flag('at', atText(one) ?? positionText(one.position));
    }),
    ...flag('state', shared?.state),
    ...(direction === 'forward' ? ['--forward'] : []),
    ...flag('guards', guards === 'concrete' && direction === 'backward' ? guards : undefined),
  ];
  return words.map(quoted).join(' ');
}
