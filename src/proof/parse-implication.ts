import { SliceError } from '../errors.js';
import { askInExtension } from '../maude/driver/extension.js';
import { readCondition } from '../maude/output/read-theory.js';
import { throwOnWarning } from '../maude/output/warnings.js';
import type { Specification } from '../maude/session/specification.js';
import { conditionText, tokenize } from '../source/user-text.js';
import { termsOf } from '../term/theory.js';
import type { Implication } from './sequent.js';
import { Names } from './theories/names.js';

const WHAT = 'the sequent';

/** Has Maude parse `T => U` or `T => U if COND`, as the rule that it looks like. */
export async function parseImplication(spec: Specification, text: string): Promise<Implication> {
  const { session, terms, theory } = spec;
  const safe = conditionText(text, WHAT);
  // Maude reads on, past any full stop, until it finds a rule's keywords outside parentheses.
  let depth = 0;
  const tokens = tokenize(safe).filter(
    (token) => (depth += Number(token === '(') - Number(token === ')')) === 0,
  );
  const arrow = tokens.indexOf('=>', 1);
  if (arrow < 0) {
    throw new SliceError('bad-input', `${WHAT} has no =>`, {
      excerpt: text,
      hint: "write 'T => U' or 'T => U if COND'",
    });
  }
  const label = new Names(theory).fresh('$sequent');
  let complaint = '';
  // An `if` may belong to a term, so only the parser can tell whether there is a condition.
  for (const keyword of tokens.includes('if', arrow + 2) ? ['crl', 'rl'] : ['rl']) {
    const head = `${keyword} [${label}] : `;
    const { warnings, answers } = await askInExtension(
      session,
      [`${head}${safe} [nonexec] .`],
      ['show rls .'],
    );
    const rule = answers[0]
      .split('\n')
      .find((line) => line.startsWith(head) || line.includes(` label ${label}]`));
    complaint ||= warnings.replace(/c?rl \[ ?\S+ ?\] : | \[ ?nonexec ?\]/g, '');
    if (!rule) continue;
    if (warnings.includes('multiple distinct parses'))
      throw new SliceError('bad-input', `${WHAT} is ambiguous`, { excerpt: text });
    const [from, to] = termsOf(
      readCondition(rule, rule.startsWith(head) ? head.length : keyword.length + 1, terms)[0],
    );
    return {
      from,
      to,
      condition: keyword === 'crl' ? readCondition(rule, terms.end + ' if '.length, terms) : [],
    };
  }
  throwOnWarning(complaint, WHAT, text);
  throw new SliceError('bad-input', `${WHAT} does not parse`, { excerpt: text });
}
