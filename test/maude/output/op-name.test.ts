import { expect, test } from '@jest/globals';
import { readOperatorName } from '../../../src/maude/output/op-name.js';

test.each([
  ['_`[_`]', '_`[_`]'],
  ['_[_]', '_`[_`]'],
  ['sent so far:_', 'sent`so`far:_'],
  ['(p : q)', 'p`:`q'],
  ['((_))', '`(_`)'],
  ['(_)(_)', '`(_`)`(_`)'],
  ['`(_', '`(_'],
  ['"a : b"_', '"a : b"_'],
])('the listed name %s is the token %s', (listed, name) => {
  expect(readOperatorName(`${listed} : S -> S .`)).toEqual({ name, end: listed.length });
});
