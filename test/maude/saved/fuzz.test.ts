import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { SliceError } from '../../../src/errors.js';
import { readSaved } from '../../../src/maude/saved/read-saved.js';
import type { Path } from '../../../src/trace/path.js';
import { specOf } from '../driver/models.js';
import { POST_COMMANDS, printed } from './printed.js';

/** The path, or nothing if the text is refused as the user's mistake. Any other failure is ours. */
async function attempt(text: string): Promise<Path | undefined> {
  try {
    return await readSaved(await specOf('POST'), text, 'saved.txt');
  } catch (error) {
    if (!(error instanceof SliceError) || error.exitCode > 2) throw error;
    expect(error.location?.line ?? 1).toBeLessThanOrEqual(text.split(/\r|\n/).length);
    return undefined;
  }
}

const ids = (path: Path | undefined): number[] => path?.states.map(({ id }) => id) ?? [];

const SCRAPS = [
  ...'()[]{},"`\'.\\<>&/ \n\r\x1b\x01é',
  '***(',
  '--- ',
  ' . ',
  'nil',
  'Maude> ',
  'state 0, ',
  ']===>',
  '^0',
  '</term>',
];
const edits = fc.array(
  fc.record({
    at: fc.nat(1_000_000).map((n) => n * 7919),
    cut: fc.nat(12),
    paste: fc.constantFrom('', ...SCRAPS),
  }),
  { minLength: 1, maxLength: 3 },
);

describe.each(
  Object.entries(POST_COMMANDS).flatMap(([name, command]) =>
    (['text', 'xml'] as const).map((form) => [name, form, command] as const),
  ),
)('a %s as %s', (_, form, command) => {
  const options = { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 80) };

  test('cut anywhere is refused, or is the start of the same run', async () => {
    const text = (await printed('POST', command))[form];
    const whole = ids(await attempt(text));
    expect(whole).toHaveLength(8);
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(text.length)), async (length) => {
        const states = ids(await attempt(text.slice(0, length)));
        expect(states).toEqual(whole.slice(0, states.length));
      }),
      options,
    );
  });

  test('damaged anywhere is refused, or is read as some path', async () => {
    const original = (await printed('POST', command))[form];
    await fc.assert(
      fc.asyncProperty(edits, async (changes) => {
        const text = changes.reduce(
          (t, { at, cut, paste }) =>
            t.slice(0, at % t.length) + paste + t.slice((at % t.length) + cut),
          original,
        );
        const path = await attempt(text);
        if (path) expect(path.labels).toHaveLength(path.states.length - 1);
      }),
      options,
    );
    expect(ids(await attempt(original))).toHaveLength(8);
  });
});

test.each(['counterexample(', "{'f[", 'state 0, Office: ', '<maudeml>'])(
  'a long run of one scrap after %s is refused',
  async (start) => {
    for (const scrap of SCRAPS) expect(await attempt(start + scrap.repeat(30_000))).toBeUndefined();
  },
);
