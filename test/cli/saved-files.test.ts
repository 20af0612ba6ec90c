import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { folderWith } from '../support/maude.js';
import { summaryOf } from './support.js';

const LIBRARY = `*** Un compteur, déjà borné
mod COUNTER is
  protecting NAT .
  sort Counter .
  op <_> : Nat -> Counter [ctor] .
  crl [up] : < N:Nat > => < s N:Nat > if N:Nat < 2 .
endm
`;
const MAIN = 'load "déjà vu/counter.txt"\nmod MAIN is including COUNTER . endm\n';
const SAVED = `state 0, Counter: < 0 >
===[ crl < N:Nat > => < s N:Nat > if N:Nat < 2 = true [label up] . ]===>
state 1, Counter: < 1 >
`;

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const crlf = (text: string): string => text.replaceAll('\n', '\r\n');

// The load is found from the folder of the file, not the working one (Hets 850).
test.each<[string, (text: string) => string | Uint8Array]>([
  ['plain UTF-8', (text) => text],
  ['UTF-8 with a byte-order mark', (text) => `\uFEFF${text}`],
  ['little-endian UTF-16 with CRLF', (text) => utf16(`\uFEFF${crlf(text)}`)],
  ['big-endian UTF-16', (text) => utf16(`\uFEFF${text}`).swap16()],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['CRLF with no final line end', (text) => crlf(text).trimEnd()],
])('a specification and a trace in %s, under any names, give one slice', async (_, save) => {
  const folder = folderWith({
    'mes modèles/main': save(MAIN),
    'mes modèles/déjà vu/counter.txt': save(LIBRARY),
    'la trace (1).LOG': save(SAVED),
  });
  const files = ['mes modèles/main', 'la trace (1).LOG'].map((name) => join(folder, name));
  expect(await summaryOf(['trace', ...files], { cwd: folderWith() })).toMatchObject({
    module: 'MAIN',
    sequent: { via: [], to: '< 1 >' },
  });
});
