import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { backwardSliceOf } from '../../../src/api/criteria.js';
import { derive, openSpecification } from '../../../src/api/derive.js';
import { provenanceOf } from '../../../src/api/trace.js';
import { brevityOf } from '../../../src/maude/driver/brief-trace.js';
import { weigh, type Profile } from '../../../src/maude/driver/heavy/profile.js';
import { parseSubject } from '../../../src/maude/session/specification.js';
import { jsonReport } from '../../../src/report/json.js';
import { Slice } from '../../../src/slice/slice.js';
import { Derivation } from '../../../src/trace/derivation.js';
import { pack, unpack } from '../../../src/trace/portable.js';

const FILE = fileURLToPath(new URL('brief-trace.maude', import.meta.url));
const TWINS = 'ring(4) ; token(0, 90)';
const RINGS = `asleep(${TWINS}) ; inner(${TWINS} ; on) ; inner(inner(${TWINS})) ; clock(30) ; ${TWINS}`;

test.each([
  ['SORTING', 'reduce', 'isort(scatter(30))', { at: '2' }, [true, false]],
  ['SORTING', 'reduce', 'thin(isort(scatter(30)))', { at: '1.2' }, [false, false]],
  ['RINGS', 'rewrite', RINGS, { observe: 'inner(inner(node(2, ?) ; _))' }, [true, true]],
  ['QUEUE', 'rewrite', 'down(40)', { at: '3' }, [false, false]],
] as const)(
  'in %s, %s %s has the report that its full trace gives',
  async (module, command, term, options, [values, redexes]) => {
    const query = { command, term };
    const reports = [];
    // A budget that no run can exceed spares the profile, and so leaves the trace whole.
    for (const budget of [Infinity, undefined]) {
      const spec = await openSpecification(FILE, { module, limits: { budget } });
      try {
        const run = await derive(spec, query);
        const slice = await backwardSliceOf(spec, run, options);
        reports.push(jsonReport({ source: provenanceOf(spec, query), slice }));
        if (budget) continue;
        const [start, how] = [run.recording.start, command === 'reduce' ? command : { steps: 999 }];
        const { profile } = await weigh(spec, await parseSubject(spec, term), how);
        expect(brevityOf(spec, start, how, profile as Profile)).toEqual({ values, redexes });
        const saved = new Derivation(unpack(pack(run.recording, null)).recording);
        const everything = { kind: 'position', position: { path: [], whole: true } } as const;
        const sizeOf = (of: Derivation) => new Slice(of, [everything], 'symbolic').size;
        expect(sizeOf(saved)).toEqual(sizeOf(run));
      } finally {
        await spec.session.close();
      }
    }
    expect(reports[1]).toEqual(reports[0]);
  },
  60_000,
);
