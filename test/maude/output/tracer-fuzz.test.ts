import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { SliceError } from '../../../src/errors.js';
import { prefix, reduceAll } from '../../../src/maude/driver/evaluate.js';
import { TraceReader } from '../../../src/maude/output/tracer.js';
import { variablesIn } from '../../../src/trace/bindings.js';
import type { Event } from '../../../src/trace/events.js';
import { specOf } from '../driver/models.js';

const spec = await specOf('ECHO', fileURLToPath(new URL('tracer-fuzz.maude', import.meta.url)));
const options = { seed: 8, numRuns: Number(process.env.FUZZ_RUNS ?? 150) };

/** Pieces of the tracer's own syntax. */
const SCRAPS = [
  ...'()[],"\\`\'. \n',
  '--->',
  ' --> ',
  ' becomes Long',
  ': ',
  '*********** rule',
  '*********** solving condition fragment',
  '(built-in equation for symbol _+_)',
  '(memo table lookup for symbol echo)',
  'result Pad: ',
  'Warning: ',
  's_^0(',
  's_^',
];
const scrap = fc.constantFrom(...SCRAPS);

async function traced(text: string): Promise<string[]> {
  const term = `draft(${JSON.stringify(text)}) ; draft("other")`;
  const commands = `do clear memo .\nset trace on .\nrewrite ${term} .\nset trace off .`;
  return (await spec.session.maude.ask(commands)).split('\n');
}

function read(...chunks: string[][]): TraceReader {
  const reader = new TraceReader(spec.terms, spec.statementsByText);
  for (const chunk of chunks) reader.read(chunk);
  return reader;
}

const eventsOf = ({ events }: TraceReader): Event[] =>
  [
    ...events.equations.values(),
    ...events.remembered.values(),
    ...[...events.rules.values(), ...events.memberships.values()].flat(),
  ].sort((a, b) => a.order - b.order);

/** Reads every part of an event, which the reader puts off until it is asked. */
function contentOf(event: Event): string {
  const { statement, redex } = event;
  const values = statement ? [...variablesIn(statement)].map((name) => event.binding(name)) : [];
  const result = statement?.kind === 'membership' ? [] : [event.contractum()];
  return [redex, ...values, ...result].map(prefix).join(' | ');
}

test('a string that looks like the trace changes nothing of how the trace is read', async () => {
  const plain = read(await traced('plain'));
  expect(
    plain.rules
      .map(({ statement }) => statement?.label)
      .sort()
      .join(),
  ).toBe('file,file,write,write');
  expect(Math.min(plain.events.memberships.size, plain.events.remembered.size)).toBeGreaterThan(0);
  const statements = (reader: TraceReader): string[] =>
    eventsOf(reader)
      .map(({ statement }) => String(statement?.id))
      .sort();
  await fc.assert(
    fc.asyncProperty(fc.array(scrap, { maxLength: 6 }), async (scraps) => {
      const reader = read(await traced(scraps.join('')));
      expect([reader.count, reader.rules.length, reader.answers.length]).toEqual([
        plain.count,
        4,
        1,
      ]);
      expect(statements(reader)).toEqual(statements(plain));
      const equations = [...reader.events.equations.values()];
      expect(
        await reduceAll(
          spec,
          equations.map((event) => event.contractum()),
        ),
      ).toEqual(
        await reduceAll(
          spec,
          equations.map(({ redex }) => redex),
        ),
      );
    }),
    { ...options, numRuns: Math.ceil(options.numRuns / 3) },
  );
});

test('a trace that stops anywhere gives the start of its events, and the rest when it goes on', async () => {
  const lines = await traced('plain');
  const whole = eventsOf(read(lines)).map(contentOf);
  fc.assert(
    fc.property(fc.noBias(fc.nat(lines.length)), (cut) => {
      const reader = read(lines.slice(0, cut));
      const start = eventsOf(reader).map(contentOf);
      expect(start).toEqual(whole.slice(0, start.length));
      reader.read(lines.slice(cut));
      expect(eventsOf(reader).map(contentOf)).toEqual(whole);
    }),
    options,
  );
});

test('a damaged trace is read, or fails with an error of ours', async () => {
  const text = (await traced('plain')).join('\n');
  const edit = fc.record({ at: fc.noBias(fc.nat(text.length)), cut: fc.nat(40), paste: scrap });
  let refusals = 0;
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 8 }), (edits) => {
      const damaged = edits.reduce(
        (t, { at, cut, paste }) => t.slice(0, at) + paste + t.slice(at + cut),
        text,
      );
      try {
        eventsOf(read(damaged.split('\n'))).forEach(contentOf);
      } catch (error) {
        if (!(error instanceof SliceError)) throw error;
        refusals++;
      }
    }),
    { ...options, numRuns: options.numRuns * 4 },
  );
  expect(refusals).toBeGreaterThan(0);
});
