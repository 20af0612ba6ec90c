import type { Derivation } from '../trace/derivation.js';
import type { Step } from '../trace/node.js';

/** A slice in either direction. */
export interface Kept {
  readonly derivation: Derivation;
  readonly marks: { keeps(step: Step): boolean };
}

/** A function of a heavy run, and how many of its closed calls a slice goes through. */
export interface ClosedFunction {
  readonly name: string;
  readonly calls: number;
}

/** The closed calls that a slice goes through, the last first. It takes each to depend on all its arguments. */
export function closedSteps({ derivation: { graph }, marks }: Kept): Step[] {
  if (!graph.events.heavy) return [];
  return graph.steps.filter((step) => step.kind === 'closed' && marks.keeps(step)).reverse();
}

/** As `closedSteps`, by function, the most called first. */
export function closedCalls(slice: Kept): ClosedFunction[] {
  const counts = new Map<string, number>();
  for (const { redex } of closedSteps(slice)) {
    const name = redex.op.name.replaceAll('`', '');
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return Array.from(counts, ([name, calls]) => ({ name, calls })).sort((a, b) => b.calls - a.calls);
}

const MOST_NAMED = 5;

/** One sentence on the closed calls of a slice, if it has any. */
export function closedCallsNote(slice: Kept): string | undefined {
  const functions = closedCalls(slice);
  if (functions.length === 0) return undefined;
  const total = functions.reduce((sum, { calls }) => sum + calls, 0);
  const names = functions
    .slice(0, MOST_NAMED)
    .map(({ name, calls }) => (functions.length > 1 ? `${name} (${calls})` : name));
  const more = functions.length > MOST_NAMED ? ` and ${functions.length - MOST_NAMED} more` : '';
  const [calls, their, them] = total === 1 ? ['call', 'its', 'it'] : ['calls', 'their', 'them'];
  return (
    `${total.toLocaleString('en-US')} ${calls} of ${names.join(', ')}${more} stayed closed, ` +
    `so all ${their} arguments are kept; a larger --budget opens ${them}`
  );
}
