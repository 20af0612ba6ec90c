import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { decodeText, readText } from '../../src/source/decode.js';
import { failure, folderWith, open, reduce } from '../support/maude.js';

const TEXT =
  'fmod M is *** à la carte\n  protecting NAT .\n  op café : -> Nat .\n  eq café = 3 .\nendfm\n';
const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

const SAVED: [string, Buffer][] = [
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16LE with CRLF', utf16(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE', utf16(`\uFEFF${TEXT}`).swap16()],
  ['UTF-16LE with no mark', utf16(TEXT)],
  ['UTF-16BE with no mark', utf16(TEXT).swap16()],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  [
    'UTF-8 with a Latin-1 comment',
    Buffer.concat([Buffer.from(TEXT.slice(0, 25), 'latin1'), Buffer.from(TEXT.slice(25))]),
  ],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['no final newline', Buffer.from(TEXT.trimEnd())],
];

test.each(SAVED)('a file in %s loads as a clean one does', async (_, bytes) => {
  expect(decodeText(bytes).trimEnd()).toBe(TEXT.trimEnd());
  const session = await open({ 'mes modèles/a "b" ; c.txt': bytes });
  expect(await reduce(session, 'café')).toBe('3');
  expect(session.statementSource(0)).toMatchObject({
    text: 'eq café = 3 .',
    location: { line: 4 },
  });
  expect(session.warnings).toEqual([]);
});

test('any bytes decode, and are left as they were', () => {
  const property = fc.property(fc.uint8Array(), (bytes) => {
    const copy = bytes.slice();
    expect(decodeText(bytes)).not.toContain('\r\n');
    expect(bytes).toEqual(copy);
  });
  fc.assert(property, { seed: 1 });
});

test('a missing file and a folder are bad input', async () => {
  const folder = folderWith();
  expect((await failure(readText(folder))).message).toContain('is a folder');
  const error = await failure(readText(join(folder, 'none.maude')));
  expect([error.exitCode, error.message]).toEqual([
    2,
    expect.stringMatching(/none.maude: no such file/),
  ]);
});
