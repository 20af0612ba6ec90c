import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { run } from '../../../src/index.js';
import type { Query } from '../../../src/trace/query.js';
import { failureOf } from './models.js';

const FILE = fileURLToPath(new URL('endless.maude', import.meta.url));

async function explanation(query: Query): Promise<string> {
  const limits = { steps: 5_000, seconds: 2, memoryMegabytes: 1_024 };
  return (await failureOf(run(FILE, query, { limits }))).describe().replaceAll(FILE, 'FILE');
}

test.each([
  [
    { command: 'reduce', term: 'ping(1)' },
    /^FILE:15: the step limit.*circle:\s+ping\(1\) +FILE:15\s+pong\(2\) +FILE:14\s+ping\(1\) again/s,
  ],
  [{ command: 'reduce', term: 'deep(3)' }, /calls itself.*\s+deep\(3\) +FILE:16/],
  [
    { command: 'reduce', term: 'order(2, 2)' },
    /^FILE:25: .*without end:\s+order\(2, 2\) +FILE:25\s+order\(2, 2\) again/s,
  ],
  [{ command: 'check', term: 'on', formula: '[] odd' }, /calls itself.*\s+even\(1\) +FILE:17/],
  [
    { command: 'reduce', term: 'down(3)' },
    /FILE:19, on\s+down\(3\)\s+down\(1\)\s+down\(-1\)\s+\.\.\./,
  ],
  [{ command: 'rewrite', term: 'on' }, /rules go round in a circle:\s+on +FILE:22\s+off +FILE:23/],
  [
    { command: 'rewrite', term: 'dial(0)' },
    /circle:\s+dial\(0\) +FILE:28\s+dial\(1\) +FILE:28\s+dial\(2\) +FILE:30\s+dial\(0\) again/,
  ],
  [
    { command: 'rewrite', term: 'dial(1)' },
    /circle:\s+dial\(1\) +FILE:28\s+dial\(2\) +FILE:30\s+dial\(0\) +FILE:28\s+dial\(1\) again/,
  ],
  [
    { command: 'rewrite', term: 'dial(-3)' },
    /circle:\s+dial\(0\) +FILE:28\s+dial\(1\) +FILE:28\s+dial\(2\) +FILE:30\s+dial\(0\) again/,
  ],
  [
    { command: 'reduce', term: 'odds(3)' },
    /again\s+the equation at FILE:32, on\s+odds\(3\)[^F]*kept trying the equation at FILE:31, whose condition never held/,
  ],
  [
    { command: 'search', term: 'post(none)', pattern: 'on' },
    /There are [\d,]+ states within \d+ steps.*keeps growing:.*the number of letter: 0, \d+, \d+, \d+/s,
  ],
] as const)('says what %j was doing at its limit', async (query, expected) => {
  expect(await explanation(query)).toMatch(expected);
});
