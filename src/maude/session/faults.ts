import { SliceError } from '../../errors.js';
import { oneLine } from '../../source/definitions.js';
import type { Program } from '../../source/loader.js';
import type { Complaint } from './enter.js';

/** Warnings that are never the cause of a later one. */
const HARMLESS =
  /distinct parses|before it is bound|preregularity|ctor declarations|missing (period|space)|collapse at top|imported from both/;
const MAX_WARNINGS = 10;

/** Why a run in `module` cannot go ahead: Maude's first warning, of which later ones often follow. */
export function firstFault(
  module: string,
  complaints: readonly Complaint[],
  { usable, lenient }: { usable: boolean; lenient: boolean | undefined },
): SliceError | undefined {
  const dropped = complaints.find(({ fatal }) => fatal);
  if (usable && (lenient || !dropped)) return undefined;
  const first = complaints.find(({ error }) => !HARMLESS.test(error.message)) ?? complaints[0];
  if (!first) return new SliceError('bad-input', `Maude cannot use the module ${module}`);
  if (!usable || !dropped) return first.error;
  const { code, message, location, excerpt, hint } = first.error;
  const advice = [
    ...(first === dropped ? [] : [`after that, ${oneLine(dropped.error)}`]),
    ...(hint ? [hint] : []),
    'with --lenient, the run goes on without the text that does not parse, as it does in Maude',
  ];
  return new SliceError(code, message, { location, excerpt, hint: advice.join(';\n      ') });
}

/** The complaints about dropped text, one for each place: Maude's first says the most. */
export function droppedTexts(complaints: readonly Complaint[]): Complaint[] {
  // "No parse" is only the last word on a statement, and gives its first line.
  return complaints.filter(
    ({ fatal, error }, i) =>
      fatal && !(/no parse/.test(error.message) && isTokenFault(complaints[i - 1])),
  );
}

const isTokenFault = (complaint: Complaint | undefined): boolean =>
  !!complaint?.fatal && !/no parse|syntax error/.test(complaint.error.message);

/** One line for each thing that is wrong. Only those that cost the user no text may be left out. */
export function listWarnings(
  { omissions, skipped }: Program,
  complaints: readonly Complaint[],
): string[] {
  const others = complaints.flatMap(({ fatal, error }) => (fatal ? [] : [error]));
  const lines = [...new Set([...omissions, ...others, ...skipped].map(oneLine))];
  const more = lines.splice(MAX_WARNINGS).length;
  return [
    ...lines,
    ...(more > 0 ? [`and ${more} more warnings`] : []),
    ...droppedTexts(complaints).map(({ error }) => `${oneLine(error)}; it is skipped`),
  ];
}
