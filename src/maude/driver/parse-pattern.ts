import { conditionText, termText } from '../../source/user-text.js';
import type { TermStore } from '../../term/store.js';
import type { Fragment } from '../../term/theory.js';
import type { Sort, Term } from '../../term/types.js';
import { TermReader } from '../output/read-term.js';
import { readCondition } from '../output/read-theory.js';
import { Resolver, type Readings } from '../output/resolve.js';
import { throwOnWarning } from '../output/warnings.js';
import type { Session } from '../session/session.js';
import type { Specification } from '../session/specification.js';
import { parsesIn, unexpected } from './evaluate.js';
import { askInExtension, atKind } from './extension.js';

const WHAT = 'the pattern';

const OBSERVE = '?';
/** Stands in for `_`, which cannot be the name of a constant. */
const IGNORE = '$ignored';

/** A token other than a bracket or comma. Strings and backquoted characters are part of it. */
const WORD = /(?:"(?:\\.|[^"\\])*"|`.|[^\s()[\]{},])+/g;

/** Reads each wildcard as a variable of its own, in whichever kind its place asks for. */
class WildcardResolver extends Resolver {
  private observed = 0;
  private ignored = 0;

  constructor(private readonly terms: TermStore) {
    super(terms);
  }

  override leaf(name: string): Readings {
    if (name !== OBSERVE && name !== IGNORE) return super.leaf(name);
    const { signature } = this.terms;
    const fresh = name === OBSERVE ? `?${++this.observed}` : `_${++this.ignored}`;
    return signature.kinds.map((kind) => this.terms.constant(signature.variable(fresh, kind)));
  }
}

class PatternReader extends TermReader {
  override readonly resolver: Resolver = new WildcardResolver(this.store);
}

/**
 * The readings of a criterion. Each `?` becomes a variable `?1`, `?2`, ... and each `_` a variable
 * `_1`, `_2`, ..., at the level of kinds. The wildcards are constants to Maude's parser, so it also
 * tells a wildcard from a `?` in the syntax of an operator.
 */
export async function parsePattern(spec: Specification, text: string): Promise<Term[]> {
  const { signature, store } = spec.theory;
  const spelled = termText(text, WHAT).replace(WORD, (word) => (word === '_' ? IGNORE : word));
  const readingsIn = (answer: string): Term[] =>
    parsesIn(answer, spec).map((found) => new PatternReader(store).read(found.text, found.kind));
  const parse = (texts: readonly string[]): Promise<string[]> =>
    askWithWildcards(
      spec,
      texts.map((t) => `parse ${t} .`),
    );

  let answers = await parse([spelled]);
  // Maude shows two parses at most, so we ask for those of each kind in turn.
  if (isAmbiguous(answers[0]))
    answers = await parse(signature.kinds.map((kind) => atKind(spelled, kind)));
  else throwOnWarning(answers[0].replaceAll(IGNORE, '_'), WHAT, text);
  const readings = [...new Set(answers.flatMap(readingsIn))];
  if (readings.length === 0) throw unexpected('parse', answers[0]);
  return readings;
}

const PATTERN_MODULE = 'MAUDE-SLICE-PATTERNS';

/** For each session, the module that its pattern module extends. Maude takes a while to build one. */
const prepared = new WeakMap<Session, { module: string; ready: Promise<unknown> }>();

async function askWithWildcards(
  spec: Specification,
  commands: readonly string[],
): Promise<string[]> {
  const { session, theory } = spec;
  const { signature } = theory;
  if (prepared.get(session)?.module !== session.module) {
    const declared = (kind: Sort): boolean =>
      signature.named(OBSERVE).some((op) => op.domain.length === 0 && op.kind === kind);
    const wildcards = signature.kinds.flatMap((kind) =>
      (declared(kind) ? [IGNORE] : [IGNORE, OBSERVE]).map(
        (name) => `op ${name} : -> ${kind.name} .`,
      ),
    );
    prepared.set(session, {
      module: session.module,
      ready: askInExtension(session, wildcards, [], PATTERN_MODULE),
    });
  }
  await prepared.get(session)?.ready;
  const all = [`select ${PATTERN_MODULE} .`, ...commands, `select ${session.module} .`];
  return (await Promise.all(all.map((command) => session.maude.ask(command)))).slice(1, -1);
}

const isAmbiguous = (answer: string): boolean => answer.includes('ambiguous term, two parses');

/** Has Maude parse a condition. Its variables need not be bound. */
export async function parseCondition(spec: Specification, text: string): Promise<Fragment[]> {
  const what = 'the condition';
  const head = 'crl $holds => $holds if ';
  const declarations = [
    'sort $Condition .',
    'op $holds : -> $Condition .',
    `${head}${conditionText(text, what)} [nonexec] .`,
  ];
  const { warnings, answers } = await askInExtension(spec.session, declarations, ['show rls .']);
  const rule = answers[0].split('\n').find((line) => line.startsWith(head));
  if (!rule || warnings.includes('multiple distinct parses')) {
    throwOnWarning(warnings.replaceAll(head, '').replaceAll(/ \[ ?nonexec ?\]/g, ''), what, text);
  }
  if (!rule) throw unexpected('a condition', warnings);
  return readCondition(rule, head.length, spec.terms);
}
