import { basename } from 'node:path';
import type { Session } from '../maude/session/session.js';
import { programOf, written, type WrittenStatement } from '../slice/program/program.js';
import type { Slice } from '../slice/slice.js';
import { blankComments } from '../source/lexer.js';
import type { Theory } from '../term/theory.js';
import { counted } from './words.js';

const STRATEGY = /(?<=\s(?:\.|is)\s+)c?sd\s[^]*?\s\.(?=\s)/g;

/** "2 of 3 rules, 0 of 1 equation", for the kinds of statement that the user wrote. */
export function programCounts(program: readonly WrittenStatement[], theory: Theory): string {
  // A strategy may apply a rule that is `nonexec`.
  const tags = new Set(program.map(({ source }) => source.tag));
  const all = written(theory.statements).filter((s) => s.executable || tags.has(s.source.tag));
  return (['rule', 'equation', 'membership'] as const)
    .flatMap((kind) => {
      const [used, total] = [program, all].map(
        (each) => each.filter((s) => s.kind === kind).length,
      );
      return total > 0 ? `${used.toLocaleString('en-US')} of ${counted(total, kind)}` : [];
    })
    .join(', ');
}

/** The words of "a.maude:3, 7-9; b.maude:12". A range has no statement that is not in the program. */
export function programPlaces(program: readonly WrittenStatement[], theory: Theory): string[] {
  const used = new Set(program.map(({ source }) => source.tag));
  const ranges: { file: string; from: number; to: number }[] = [];
  let open = false;
  for (const { source } of written(theory.statements)) {
    const { file, line, tag } = source;
    const last = ranges.at(-1);
    if (used.has(tag) && open && last?.file === file) last.to = line;
    else if (used.has(tag)) ranges.push({ file, from: line, to: line });
    open = used.has(tag);
  }
  return ranges.map(({ file, from, to }, i) => {
    const name = file === ranges[i - 1]?.file ? '' : `${basename(file)}:`;
    const end = i === ranges.length - 1 ? '' : file === ranges[i + 1].file ? ',' : ';';
    return `${name}${from}${to > from ? `-${to}` : ''}${end}`;
  });
}

/** The user's modules as one loadable text, with only the statements that the slice depends on. */
export function programText(session: Session, slice: Slice): string {
  const { statements, whole } = programOf(slice);
  if (whole) return session.sourceText();
  const tags = new Set(statements.map(({ source }) => source.tag));
  // A strategy's definition does not load without the rules that it names.
  const strategies = blankComments(session.sourceText(() => false)).match(STRATEGY) ?? [];
  const named = new Set(strategies.join(' ').split(/[\s()[\]{},]+/));
  for (const { kind, label, source } of written(slice.derivation.graph.theory.statements))
    if (kind === 'rule' && label !== undefined && named.has(label)) tags.add(source.tag);
  return session.sourceText((tag) => tags.has(tag));
}
