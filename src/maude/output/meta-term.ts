import { SliceError } from '../../errors.js';
import type { Fragment } from '../../term/theory.js';
import type { Operator, Sort, Term, Tree } from '../../term/types.js';
import { unquoteSort } from './op-name.js';
import { endOfName } from './read-term.js';
import type { Readings, Resolver } from './resolve.js';

/** `'f[A]` and `A, B`, in the prefix form that Maude parses fastest, and prints to us. */
const APPLY = '_`[_`](';
const LIST = '_`,_(';
/** Longer lists are nested, so that Maude's parser need not recurse on their length. */
const LONGEST_LIST = 16;

/** A sort's name as part of one token. */
export const metaSort = ({ name }: Sort): string => name.replace(/[[\]{},]/g, '`$&');

function metaLeafText({ name, role, hook, ranks }: Operator): string {
  const { range } = ranks[0];
  // A variable in the term of a run is a literal to us, and still a variable to Maude.
  if (role === 'variable' || (role === 'literal' && !hook))
    return `'${name.slice(0, -range.name.length)}${metaSort(range)}`;
  return `'${name}.${metaSort(range)}`;
}

/** The meta-representation of a term, with its nesting kept. */
export function metaTerm(root: Tree): string {
  let text = '';
  const stack: (string | Tree | readonly Tree[])[] = [root];
  for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
    if (typeof next === 'string') text += next;
    else if ('op' in next) {
      const { op, args, count } = next;
      if (args.length === 0) text += metaLeafText(op);
      else {
        const name = op.hook === 'SortTestSymbol' ? op.name.replace(/[{},]/g, '`$&') : op.name;
        text += `${APPLY}'${name}${count > 1n ? `^${count}` : ''}, `;
        stack.push(')', args);
      }
    } else if (next.length === 1) stack.push(next[0]);
    else {
      const middle = next.length >> 1;
      const parts = next.length > LONGEST_LIST ? [next.slice(0, middle), next.slice(middle)] : next;
      text += LIST;
      for (let i = parts.length - 1; i >= 0; i--)
        stack.push(i === parts.length - 1 ? ')' : ', ', parts[i]);
    }
  }
  return text;
}

export function metaCondition(fragments: readonly Fragment[]): string {
  const texts = fragments.map((fragment) => {
    switch (fragment.kind) {
      case 'equality':
        return `(${metaTerm(fragment.left)} = ${metaTerm(fragment.right)})`;
      case 'sort':
        return `(${metaTerm(fragment.term)} : '${metaSort(fragment.sort)})`;
      case 'match':
        return `(${metaTerm(fragment.pattern)} := ${metaTerm(fragment.term)})`;
      case 'rewrite':
        return `(${metaTerm(fragment.term)} => ${metaTerm(fragment.pattern)})`;
    }
  });
  return texts.join(' /\\ ') || 'nil';
}

/** The term that a quoted constant `'nil.List` or variable `'L:List` stands for. */
export function metaLeaf(resolver: Resolver, qid: string): Readings {
  const split = Math.max(qid.lastIndexOf('.'), qid.lastIndexOf(':'));
  if (split < 2) throw new SliceError('self-check', `${qid} is neither a constant nor a variable`);
  const [name, sort] = [qid.slice(1, split), unquoteSort(qid.slice(split + 1))];
  if (qid[split] === ':') return resolver.leaf(`${name}:${sort}`);
  return resolver.restrict(resolver.leaf(name), sort);
}

/** Reads the meta-terms in a result that Maude printed in prefix form, from left to right. */
export class MetaReader {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly resolver: Resolver,
  ) {}

  /** Moves past the next of these openings, and says which it was. */
  seek(...openings: readonly string[]): string | undefined {
    while (this.at < this.text.length) {
      const found = openings.find((opening) => this.accept(opening));
      if (found) return found;
      this.at++;
    }
    return undefined;
  }

  accept(text: string): boolean {
    const there = this.text.startsWith(text, this.at);
    if (there) this.at += text.length;
    return there;
  }

  /** A quoted identifier, with its quote. */
  qid(): string {
    if (this.text[this.at] !== "'") throw this.unreadable();
    const start = this.at;
    this.at = endOfName(this.text, start);
    return this.text.slice(start, this.at);
  }

  term(kind?: Sort): Term {
    const { resolver } = this;
    const open: { name: string; listed: boolean; args: Readings[] }[] = [];
    for (;;) {
      if (this.accept(APPLY)) {
        const name = this.qid().slice(1);
        this.expect(', ');
        open.push({
          name: name.startsWith('_::`') ? `_::\`${unquoteSort(name.slice(4))}` : name,
          listed: this.accept(LIST),
          args: [],
        });
        continue;
      }
      let value = metaLeaf(resolver, this.qid());
      for (let top = open.at(-1); ; top = open.at(-1)) {
        if (!top) {
          const term = resolver.choose(value, kind);
          if (!term) throw this.unreadable();
          return term;
        }
        top.args.push(value);
        if (this.accept(', ')) break;
        this.expect(top.listed ? '))' : ')');
        open.pop();
        value = resolver.apply(top.name, top.args);
      }
    }
  }

  /** The members of a `TermList` that is all of the text. */
  terms(kind: Sort): Term[] {
    if (/^\(?empty/.test(this.text)) return [];
    this.accept(LIST);
    const terms = [this.term(kind)];
    while (this.accept(', ')) terms.push(this.term(kind));
    return terms;
  }

  private expect(text: string): void {
    if (!this.accept(text)) throw this.unreadable();
  }

  private unreadable(): SliceError {
    return new SliceError('self-check', 'cannot read a meta-term that Maude printed', {
      excerpt: this.text.slice(Math.max(0, this.at - 60), this.at + 60),
    });
  }
}
