// Which run does a saved text describe? It may be a counterexample, the answer to `show path`, a Trace
// term or an XML log, alone or pasted into something else. `> state 0, S: a` / `> ===[ rl a => b . ]===>`
// / `> state 1, S: b`, quoted in a mail, gives the path with the states `a` and `b`.
import { SliceError } from '../../errors.js';
import { lassoPath } from '../../ltl/lasso.js';
import type { Term } from '../../term/types.js';
import type { Path } from '../../trace/path.js';
import { reduceAll } from '../driver/evaluate.js';
import { hasModelChecker, modelCheckerOf } from '../driver/model-checker.js';
import type { Specification } from '../session/specification.js';
import { findCounterexamples, type Vocabulary } from './counterexample.js';
import { successorsBy } from './last-step.js';
import { WRONG_MODULE, type Candidate, type Listing } from './listing.js';
import { findTraces } from './meta-trace.js';
import { versionsOf, type SavedText } from './saved-text.js';
import { findPaths, firstStateLine } from './show-path.js';
import { parseStates } from './states.js';
import { findInLog, isXmlLog } from './xml-log.js';

/**
 * Reads a trace that Maude printed earlier, in any of its formats, into canonical states. `name` is
 * the file that errors point at. Whether each step is a step of the module is left to the caller.
 */
export async function readSaved(spec: Specification, text: string, name: string): Promise<Path> {
  const vocabulary = await vocabularyOf(spec);
  const tokens = new Set(spec.theory.signature.operators.flatMap(({ syntax }) => syntax));
  const syntax = { lassos: vocabulary.lassos, isToken: (word: string) => tokens.has(word) };
  let firstError: SliceError | undefined;
  for (const saved of versionsOf(text, name, syntax)) {
    try {
      return await readVersion(spec, saved, vocabulary);
    } catch (error) {
      if (!(error instanceof SliceError) || error.code !== 'bad-input') throw error;
      firstError ??= error;
    }
  }
  throw firstError;
}

async function vocabularyOf(spec: Specification): Promise<Vocabulary> {
  const checker = hasModelChecker(spec) ? await modelCheckerOf(spec) : undefined;
  return {
    lassos: [checker?.counterexample.name ?? 'counterexample', 'witness'],
    deadlock: checker?.deadlock.name ?? 'deadlock',
    stateKind: checker?.modelCheck.domain[0],
  };
}

function candidatesIn(spec: Specification, saved: SavedText, vocabulary: Vocabulary): Candidate[] {
  const { resolver } = spec.terms;
  const { signature } = spec.theory;
  if (isXmlLog(saved)) return findInLog(saved, resolver, vocabulary);
  const marked = [
    ...findCounterexamples(saved, signature, vocabulary),
    ...findPaths(saved, signature),
  ];
  return [...marked, ...findTraces(saved, resolver, marked.length === 0)].sort(
    (a, b) => a.at - b.at,
  );
}

function noTrace(saved: SavedText): SliceError {
  const stray = firstStateLine(saved);
  if (stray >= 0) return saved.error(stray, 'the start of the path, with state 0, is missing');
  const holds = saved.text.search(/^\f?result Bool: (?:true|\(true\))/m);
  if (holds >= 0 && saved.text.includes('modelCheck(')) {
    const location = saved.locate(holds);
    return new SliceError('nothing-to-slice', 'the property holds: there is no counterexample', {
      location,
    });
  }
  return new SliceError(
    'bad-input',
    `${saved.name} ${saved.text.trim() ? 'holds no trace' : 'is empty'}`,
    {
      hint:
        'a saved trace is a counterexample(...) or witness(...), the answer to "show path", ' +
        'the result of metaSearchPath, or an XML log with one of these',
    },
  );
}

async function readVersion(
  spec: Specification,
  saved: SavedText,
  vocabulary: Vocabulary,
): Promise<Path> {
  const candidates = candidatesIn(spec, saved, vocabulary);
  const chosen = candidates.at(-1);
  if (!chosen) throw noTrace(saved);
  const notes: string[] = [];
  if (candidates.length > 1) {
    const { line } = saved.locate(chosen.at);
    notes.push(
      `${saved.name} holds ${candidates.length} traces; this is the last, from line ${line}`,
    );
  }
  const listing = chosen.read();
  const states = await canonicalStates(spec, saved, listing, notes);
  const locations = listing.states.map(({ at }) => saved.locate(at));
  const labels = listing.states.map(({ label }) => label);
  const { loop, lastRule } = listing;
  if (loop !== undefined) {
    const all = listing.states.map(({ label, deadlock = false }, i) => ({
      state: states[i],
      label,
      deadlock,
    }));
    const path = lassoPath(all.slice(0, loop), all.slice(loop));
    return {
      ...path,
      notes,
      locations: [...locations, locations[loop]].slice(0, path.states.length),
    };
  }
  if (lastRule) {
    const last = states.length - 1;
    const rule =
      lastRule.label === undefined ? 'the last rule' : `the last rule, ${lastRule.label},`;
    const successors = await successorsBy(spec, states[last], lastRule);
    if (successors.length === 0) {
      throw saved.error(
        lastRule.at,
        `step ${last + 1} is not a step: ${rule} does not apply to state ${last}`,
        WRONG_MODULE,
      );
    }
    if (successors.length === 1) {
      states.push(successors[0]);
      locations.push(saved.locate(lastRule.at));
    } else {
      notes.push(
        `a Trace term leaves out its final state, and ${rule} leads to ${successors.length} ` +
          `different ones; the trace ends before it, at state ${last}`,
      );
    }
  }
  return { states, labels: labels.slice(0, states.length - 1), notes, locations };
}

async function canonicalStates(
  spec: Specification,
  saved: SavedText,
  { states }: Listing,
  notes: string[],
): Promise<Term[]> {
  const parsed = await parseStates(spec, saved, states);
  const stranger = parsed.findIndex(({ term }) => term.op.kind !== parsed[0].term.op.kind);
  if (stranger >= 0)
    throw saved.error(states[stranger].at, `state ${stranger} is not of the kind of state 0`);
  const ambiguous = parsed.findIndex((state) => state.ambiguous);
  if (ambiguous >= 0) {
    notes.push(
      `the text of state ${ambiguous} is ambiguous, and Maude's first parse is used; ` +
        'a trace saved after "set print with parentheses on ." has one parse',
    );
  }
  return reduceAll(
    spec,
    parsed.map(({ term }) => term),
  );
}
