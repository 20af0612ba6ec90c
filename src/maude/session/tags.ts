import type { Program, Unit } from '../../source/loader.js';
import { tagIn, untagged } from '../../source/unit-text.js';
import type { MaudeProcess } from '../process/process.js';
import { Entry } from './enter.js';

/** The tag of the user's statement that a line of Maude's listing shows. */
export type TagOf = (line: string) => number | undefined;

export const LIST_STATEMENTS = 'show mbs .\nshow eqs .\nshow rls .';

/** The modules of Maude's library through which a specification can look at its own statements. */
const REFLECTIVE = /^(META-LEVEL|META-INTERPRETER|TERM-ORDER)$/;

const unitsOf = ({ parts }: Program): Unit[] => parts.filter((part) => part.kind === 'unit');

/** With such a name about, only Maude's parser can tell a statement's attributes from its term. */
const namesAttribute = (program: Program): boolean =>
  unitsOf(program).some(({ module }) => module.namesAttribute);

/** Whether tags in the statements could make any difference to a run in `module`. */
export function tagsWouldShow(program: Program, module = ''): boolean {
  const imports = unitsOf(program).flatMap((unit) => [
    ...unit.module.mentions,
    ...unit.implicitImports,
  ]);
  return (
    [module, ...imports].some((name) => REFLECTIVE.test(name)) ||
    program.files.some(({ text }) => text.includes('MetaLevelOpSymbol')) ||
    namesAttribute(program)
  );
}

/** A statement less the sorts that Maude adds to tell namesakes apart, which imports can change. */
const outline = (line: string): string =>
  line.replace(/\)\.(?:[^\s,(){}]|\{[^\s()]*\})+|[()]/g, '');

/**
 * Tells the statements of a Maude that has them as they were written. A second Maude loads a copy
 * with tags and lists it, and each of its lines, less the tag, is a line of the first one's listing.
 */
export async function tagsFromCopy(
  program: Program,
  module: string,
  start: () => MaudeProcess,
): Promise<TagOf> {
  const tagging = namesAttribute(program) ? 'every-reading' : 'tagged';
  const { maude } = await Entry.of(program, start(), { start, tagging });
  const listing = await maude
    .ask(`select ${module} .\n${LIST_STATEMENTS}\nshow sds .`)
    .finally(() => maude.close());
  const [exact, outlined] = [new Map<string, number>(), new Map<string, number>()];
  // Of two statements that read the same, Maude uses the first.
  for (const line of listing.split('\n').reverse()) {
    const tag = /^c?(eq|rl|mb|sd) /.test(line) ? tagIn(line) : undefined;
    if (tag === undefined) continue;
    const plain = untagged(line);
    exact.set(plain, tag);
    outlined.set(outline(plain), tag);
  }
  return (line) => exact.get(line) ?? outlined.get(outline(line));
}
