import { excerptOf, SliceError } from '../../errors.js';
import { prefix, resultsOf, unexpected } from '../../maude/driver/evaluate.js';
import { throwOnWarning } from '../../maude/output/warnings.js';
import type { Specification } from '../../maude/session/specification.js';
import { termText } from '../../source/user-text.js';
import { Names, sortFor } from '../theories/names.js';
import { proofModuleName, proofTheory } from '../theories/proof-theory.js';
import { moduleText, sentence } from '../theories/restate.js';
import { vocabularyOf } from '../theories/vocabulary.js';
import { endOf, type RuleRun } from './run.js';

const loaded = new WeakSet<Specification>();

/** Theorem 3.4: has Maude confirm that `text` has sort Rw in Proof(R), and the run's two ends. */
export async function checkProofTerm(
  spec: Specification,
  run: RuleRun,
  text: string,
): Promise<void> {
  const { session, theory } = spec;
  const { sorts, source, target, letters } = vocabularyOf(theory);
  const names = new Names(theory);
  const [sort, verdict, same, ends, yes, no] = [
    'Verdict',
    'verdict',
    'same',
    'ends',
    'yes',
    'no',
  ].map((name) => names.fresh(`$${name}`));
  const { kind } = run.start.op;
  const rw = sortFor(sorts.any, kind);
  const [x, y] = letters.map((letter) => `${letter}:${kind.name}`);
  const [proof, anything] = [rw, `[${rw}]`].map((range) => `${letters[2]}:${range}`);
  const compared = `${ends}(${same}(${source}(${proof}), ${x}), ${same}(${target}(${proof}), ${y}))`;
  // One command, so that a long proof is parsed once and never printed.
  const checker = moduleText(session, 'fmod', 'MAUDE-SLICE-PROOF-CHECK', [
    `including ${proofModuleName(spec)} .`,
    `sort ${sort} .`,
    `ops ${yes} ${no} : -> ${sort} .`,
    `op ${ends} : ${sort} ${sort} -> ${sort} .`,
    `op ${same} : ${kind.name} ${kind.name} -> ${sort} .`,
    `op ${verdict} : [${rw}] ${kind.name} ${kind.name} -> ${sort} .`,
    sentence('eq', `${same}(${x}, ${x}) = ${yes}`),
    sentence('eq', `${same}(${x}, ${y}) = ${no}`, [], ['owise']),
    sentence('eq', `${verdict}(${proof}, ${x}, ${y}) = ${compared}`),
    sentence('eq', `${verdict}(${anything}, ${x}, ${y}) = ${no}`, [], ['owise']),
  ]);
  const command = `reduce ${verdict}(${termText(text, 'the proof term')}, ${prefix(run.start)}, ${prefix(endOf(run))}) .`;
  const modules = (loaded.has(spec) ? '' : await proofTheory(spec)) + checker;
  // Asked together, so that no other user of the session finds our module selected.
  const [, answer] = await Promise.all([
    session.maude.ask(`${modules}show summary .`),
    session.maude.ask(`${command}\nselect ${session.module} .`),
  ]);
  loaded.add(spec);
  throwOnWarning(answer, 'the proof term', text);
  const [result] = resultsOf(answer);
  if (result === undefined) throw unexpected('the check of a proof term', answer);
  if (result === `${ends}(${yes}, ${yes})`) return;
  const cause =
    result === no
      ? `has no sort ${rw}: it rewrites a frozen argument, its steps do not meet, or a rule's condition fails`
      : `does not ${result.startsWith(`${ends}(${no}`) ? 'start' : 'end'} where the run does`;
  throw new SliceError('self-check', `the proof term ${cause}`, { excerpt: excerptOf(text) });
}
