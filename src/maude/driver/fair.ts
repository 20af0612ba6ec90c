import { SliceError } from '../../errors.js';
import { FairTraversal, type ObjectSystem } from '../../strategy/fair.js';
import { ScriptWriter, type Draft } from '../../strategy/writer.js';
import type { Operator, Tree } from '../../term/types.js';
import type { Recording } from '../../trace/derivation.js';
import { readOperatorName } from '../output/op-name.js';
import type { Specification } from '../session/specification.js';
import { prefix, unexpected } from './evaluate.js';
import { exchange } from './exchange.js';
import { isManager, isToManager } from './external.js';
import { Recorder, recordRewrite, type Progress } from './record.js';
import { otherModulesExcluded, OwnRules, runsRulesInside } from './reflection.js';
import { recordingOf } from './strategy.js';

export interface FairQuery {
  readonly command: 'frewrite' | 'erewrite';
  readonly steps?: number | undefined;
  readonly gas?: number | undefined;
}

/** How many steps a run that may meet an external object takes at first, and how many times more next. */
const STAGE = 16;

/**
 * Traces a fair run. Maude is never sent `erewrite`, so it cannot deliver to an external object: up to
 * the first such message, `frewrite` takes the same steps.
 */
export async function recordFair(
  spec: Specification,
  start: Tree,
  { command, steps, gas = 1 }: FairQuery,
  progress?: Progress,
): Promise<Recording> {
  if (!(Number.isSafeInteger(gas) && gas >= 1))
    throw new SliceError('bad-input', 'the gas must be a whole number, 1 or more');
  if (steps !== undefined && !(Number.isSafeInteger(steps) && steps > 0))
    return recordRewrite(spec, start, steps, progress);
  const { theory } = spec;
  const objects = await readObjectSystem(spec);
  const external = command === 'erewrite' && theory.signature.operators.some(isManager);
  const inside = runsRulesInside(spec, start);
  const limit = steps ?? Infinity;
  // Without its replies, a program may go on for ever after the message.
  for (
    let bound = external ? Math.min(STAGE, limit) : limit;
    ;
    bound = Math.min(bound * STAGE, limit)
  ) {
    const recorder = new Recorder(spec, progress, true);
    const { events, rules } = recorder.reader;
    const result = await run(spec, recorder, { start, bound, gas }, !!inside).catch(
      (error: unknown) => {
        throw steps === undefined && rules.length > 0 ? asEndless(error) : error;
      },
    );
    const writer = new ScriptWriter(theory, events, false);
    const draft = follow(
      new FairTraversal(writer, {
        start: writer.canonical(start),
        rules,
        result: spec.terms.read(result, start.op.kind),
        bound,
        gas,
        objects,
        isExternal: external ? isToManager : undefined,
      }),
      inside,
    );
    if (draft.script.external || bound === limit || rules.length < bound)
      return recordingOf(spec, start, recorder, draft);
  }
}

/**
 * Gives the text of the result, whose sort Maude has not worked out if the run stopped at its bound.
 * `stepwise` is for a run whose trace also has the rules that fire inside a built-in.
 */
async function run(
  spec: Specification,
  recorder: Recorder,
  { start, bound, gas }: { start: Tree; bound: number; gas: number },
  stepwise: boolean,
): Promise<string> {
  const own = new OwnRules();
  let result: string | undefined;
  const read = (lines: string[]): void => {
    recorder.read(stepwise ? own.filter(lines) : lines);
    const line = lines.findLast((line) => /^result (\S+|\(sort not calculated\)): /.test(line));
    result = line?.slice(line.indexOf(': ') + 2) ?? result;
  };
  const ask = async (command: string): Promise<string> => {
    const answer = await exchange(spec.session.maude, otherModulesExcluded(spec) + command, {
      read,
    });
    if (result === undefined) throw unexpected('frewrite', answer);
    return result;
  };
  if (!stepwise)
    return ask(`frewrite [${Math.min(bound, Number.MAX_SAFE_INTEGER)}, ${gas}] ${prefix(start)} .`);
  let last = await ask(`frewrite [1, ${gas}] ${await ask(`reduce ${prefix(start)} .`)} .`);
  for (let asked = 1; own.count === asked && asked < bound; asked++)
    last = await ask('continue 1 .');
  return last;
}

function asEndless(error: unknown): unknown {
  if (!(error instanceof SliceError) || error.code !== 'limit') return error;
  return new SliceError('limit', error.message, {
    hint: 'the rules may never stop applying: bound the run with --steps N, or raise the limit',
  });
}

/** A round of messages is several steps in one, and these cannot be told from those `inside` a built-in. */
function follow(traversal: FairTraversal, inside: Operator | undefined): Draft {
  try {
    return traversal.follow();
  } catch (error) {
    if (!inside || !(error instanceof SliceError) || error.code !== 'self-check') throw error;
    throw new SliceError(
      'unsupported',
      `the steps of this fair run cannot be told from those that ${inside.name} takes inside it`,
      { hint: 'rewrite can slice such a run' },
    );
  }
}

async function readObjectSystem({
  session,
  theory: { signature },
}: Specification): Promise<ObjectSystem> {
  const declarations = (await session.maude.ask('show ops .')).split(/^op /m).slice(1);
  const declared = (attribute: RegExp): Set<Operator> =>
    new Set(
      declarations.flatMap((text) => {
        const { name, end } = readOperatorName(text);
        const [, domain = '', range, attributes = ''] =
          /^ : (.*?) ?[-~]> (\S+) \[(.*)/.exec(text.slice(end)) ?? [];
        const words = attributes
          .replace(/"(?:\\.|[^"\\])*"|\b(format|latex|special) \(.*/g, '')
          .split(/[ \]]/);
        if (!words.some((word) => attribute.test(word))) return [];
        const kinds = [...domain.split(' ').filter(Boolean), range].map(
          (sort) => signature.findSort(sort)?.kind,
        );
        return signature
          .named(name)
          .filter(
            (op) =>
              op.domain.length + 1 === kinds.length &&
              [...op.domain, op.kind].every((kind, i) => kind === kinds[i]),
          );
      }),
    );
  const portals = signature.operators.filter(({ ranks }) =>
    ranks.some(({ range }) => range.name === 'Portal'),
  );
  return {
    config: declared(/^config(uration)?$/),
    object: declared(/^obj(ect)?$/),
    message: declared(/^(msg|message)$/),
    portal: new Set([...declared(/^portal$/), ...portals]),
  };
}
