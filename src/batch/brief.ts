import type { Report } from '../report/json.js';
import { counted } from '../report/words.js';

/** Enough of a slice to recognise it by. */
export interface Outline {
  readonly from: string;
  readonly steps: string;
  readonly to: string;
}

/** All that the summary and the index take from a report. Its size does not depend on the report's. */
export interface Brief extends Pick<Report, 'module' | 'reason' | 'steps' | 'size'> {
  readonly outline: Outline;
}

const LONGEST_OUTLINE = 600;

export const clipped = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1).replace(/\p{Cs}$/u, '')}…` : text;

type Step = NonNullable<NonNullable<Report['states']>[number]['step']>;

/** The rules in their order, as in "check ×2, pay". */
function rulesOf(steps: readonly Step[]): string {
  const runs: { name: string; times: number }[] = [];
  for (const { label, line, kind } of steps) {
    const name = label ?? (line === undefined ? kind : `${kind} at line ${line}`);
    const last = runs.at(-1);
    if (last?.name === name) last.times++;
    else runs.push({ name, times: 1 });
  }
  return runs.map(({ name, times }) => (times > 1 ? `${name} ×${times}` : name)).join(', ');
}

/** A reduction takes the same equations again and again, so each is named once. */
function equationsOf(steps: readonly Step[]): string {
  const lines = [...new Set(steps.flatMap(({ line }) => line ?? []))].sort((a, b) => a - b);
  if (lines.length === 0) return '';
  return `${lines.length > 1 ? 'equations at lines' : 'equation at line'} ${lines.join(', ')}`;
}

function outlineOf({ states, sequent, steps }: Report): Outline {
  const taken = states?.flatMap(({ step }) => step ?? []) ?? [];
  const listed = taken.some(({ kind }) => kind === 'rule') ? rulesOf(taken) : equationsOf(taken);
  const [from, kept, to] = [
    states?.[0].term ?? sequent.from,
    listed || counted(steps.kept, 'step'),
    states?.at(-1)?.term ?? sequent.to,
  ].map((text) => clipped(text, LONGEST_OUTLINE));
  return { from, steps: kept, to };
}

export function briefOf(report: Report): Brief {
  const { module, reason, steps, size } = report;
  // A clipped string would keep the whole one alive; a copy does not.
  return structuredClone({ module, reason, steps, size, outline: outlineOf(report) });
}
