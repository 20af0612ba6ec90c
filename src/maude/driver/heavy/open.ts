import { SliceError } from '../../../errors.js';
import { closedSteps, type Kept } from '../../../slice/closed-calls.js';
import { SizeTable } from '../../../term/syntax.js';
import type { Term } from '../../../term/types.js';
import { Derivation, type Recording } from '../../../trace/derivation.js';
import { TraceReader } from '../../output/tracer.js';
import type { Specification } from '../../session/specification.js';
import { prefix } from '../evaluate.js';
import { exchange, rewritesSoFar } from '../exchange.js';

/** The tracer prints a call's arguments at most of its steps. So many characters of them cost as much as a step. */
const CHARACTERS_PER_STEP = 100;
/** What it costs, in traced steps, to learn what a call costs: Maude parses it, and reduces it untraced. */
const priceOfAsking = (characters: number, rewrites: number): number =>
  10 + characters / 10 + rewrites / 10;

/**
 * The recording with the equations of as many of the calls as the budget allows, the first ones
 * first. Gives nothing if it allows none.
 */
export async function traceCalls(
  spec: Specification,
  recording: Recording,
  calls: Iterable<Term>,
): Promise<Recording | undefined> {
  const { maude, limits } = spec.session;
  const sizes = new SizeTable();
  const chosen: string[] = [];
  let left = limits.budget;
  for (const call of new Set(calls)) {
    const characters = sizes.of(call);
    if (priceOfAsking(characters, 0) > left) continue;
    const command = `do clear memo .\nreduce ${prefix(call)} .`;
    const before = rewritesSoFar(maude);
    await exchange(maude, command);
    const rewrites = rewritesSoFar(maude) - before;
    left -= priceOfAsking(characters, rewrites);
    const price = rewrites * (1 + characters / CHARACTERS_PER_STEP);
    if (!(price <= left)) continue;
    left -= price;
    chosen.push(command);
  }
  if (chosen.length === 0) return undefined;
  const events = recording.events.copy();
  const reader = new TraceReader(spec.terms, spec.statementsByText, false, events);
  await exchange(maude, chosen.join('\n'), reader);
  return { ...recording, events };
}

/**
 * Slices a run. If that goes through closed calls, it opens those that it can, and slices again. A
 * slice of all the `result` goes through nearly every call, and so is made only once.
 */
export async function withCallsOpened<S extends Kept>(
  spec: Specification,
  derivation: Derivation,
  sliceOf: (derivation: Derivation) => S,
  result = false,
): Promise<S> {
  const { recording, graph, equational } = derivation;
  // The states of a reduction are numbered by its equations, so its calls were opened beforehand.
  if (!graph.events.heavy || equational || !spec.session.maude.alive) return sliceOf(derivation);
  const slice = result ? undefined : sliceOf(derivation);
  const steps = closedSteps(slice ?? { derivation, marks: { keeps: () => true } });
  const calls = steps.map(({ redex }) => graph.ownTerm(redex));
  const opened = await traceCalls(spec, recording, calls);
  try {
    if (opened) return sliceOf(new Derivation(opened, { watch: graph.watch }));
  } catch (error) {
    // Inside a call, the solver may take another match than Maude did. The closed call is right.
    if (!(error instanceof SliceError) || error.code !== 'self-check') throw error;
  }
  return slice ?? sliceOf(derivation);
}
