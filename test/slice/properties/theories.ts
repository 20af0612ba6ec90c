import fc from 'fast-check';

// Small random modules. Each function may call only earlier ones, so that all of them terminate, but
// their equations overlap, fail, get stuck and depend on which elements they match.

const PRELUDE = `
  protecting INT .
  sorts Col Pair Up Bag Lst Ne Item Conf Job .
  subsort Up < Pair .  subsorts Nat < Bag .  subsorts Col < Lst .  subsort Pair < Ne .
  subsort Item < Conf .
  ops red green blue : -> Col [ctor] .
  op [_,_] : Col Nat -> Pair [ctor] .
  cmb [C:Col, N:Nat] : Up if N:Nat > 1 .
  op mt : -> Bag [ctor] .   op _#_ : Bag Bag -> Bag [ctor assoc comm id: mt] .
  op nil : -> Lst [ctor] .  op _~_ : Lst Lst -> Lst [ctor assoc id: nil] .
  op _&_ : Ne Ne -> Ne [ctor assoc comm] .
  op none : -> Conf [ctor] .  op _;_ : Conf Conf -> Conf [ctor assoc comm id: none] .
  ops cell msg : Col Nat -> Item [ctor] .
  op link : Col Col -> Item [ctor comm] .
  op obj : Col Bag -> Item [ctor] .  op box : Bag -> Item [ctor] .  op queue : Lst -> Item [ctor] .  op table : Ne -> Item [ctor] .
  ops tag plus minus : Col -> Item [ctor] .
  op room : Conf -> Item [ctor] .  op ice : Conf -> Item [ctor frozen] .
  op has : Nat Bag -> Bool .
  eq has(N:Nat, N:Nat # B:Bag) = true .  eq has(N:Nat, B:Bag) = false [owise] .
  op sum : Bag -> Nat [memo] .  eq sum(mt) = 0 .  eq sum(N:Nat # B:Bag) = N:Nat + sum(B:Bag) .
  op len : Lst -> Nat .  eq len(nil) = 0 .  eq len(C:Col ~ L:Lst) = s len(L:Lst) .
  op rev : Lst -> Lst .  eq rev(nil) = nil .  eq rev(C:Col ~ L:Lst) = rev(L:Lst) ~ C:Col .
  op less : Nat -> Nat .  eq less(N:Nat) = N:Nat - 1 .
  op lazy : Col Nat -> Nat [strat (1 0)] .
  eq lazy(red, N:Nat) = N:Nat .  eq lazy(green, N:Nat) = 1 .
  sort Time .  subsort Nat < Time .  op oo : -> Time [ctor] .
  op _<_ : Time Time -> Bool [ditto] .  eq N:Nat < oo = true .  eq oo < T:Time = false .
  op first : Time Time -> Col .  eq first(T:Time, U:Time) = if T:Time < U:Time then red else blue fi .
  op _quo_ : Nat Nat -> Nat [ditto] .  eq N:Nat quo M:Nat = 0 [owise] .
  ops reds blues : Nat -> Lst .  op from : Nat Nat -> Lst .  op down : Nat -> Lst .
  ceq reds(N:Nat) = green ~ from(0, N:Nat) if N:Nat <= 4 .
  ceq from(M:Nat, N:Nat) = nil if M:Nat > N:Nat .
  eq from(M:Nat, N:Nat) = red ~ from(M:Nat + 1, N:Nat) [owise] .
  ceq blues(N:Nat) = green ~ down(N:Nat) if N:Nat <= 4 .
  eq down(N:Nat) = if N:Nat == 0 then nil else blue ~ down(less(N:Nat)) fi .
  sorts Entry Store .  subsort Entry < Store .  op db : Store -> Item [ctor] .
  op _|->_ : Col Nat -> Entry [ctor] .
  op void : -> Store [ctor] .  op _$_ : Store Store -> Store [ctor assoc comm id: void] .
  ops get find : Store Col -> Nat .  op drop : Store Col -> Store .  op put : Store Col Nat -> Store .
  eq get((C:Col |-> N:Nat) $ S:Store, C:Col) = N:Nat .  eq get(S:Store, C:Col) = 0 [owise] .
  eq find((C:Col |-> N:Nat) $ S:Store, C:Col) = N:Nat .
  eq drop((C:Col |-> N:Nat) $ S:Store, C:Col) = S:Store .  eq drop(S:Store, C:Col) = S:Store [owise] .
  eq put(S:Store, C:Col, N:Nat) = (C:Col |-> N:Nat) $ drop(S:Store, C:Col) .
  op past : Col Lst -> Lst .  eq past(C:Col, K:Lst ~ C:Col ~ L:Lst) = L:Lst .
  op large : Bag -> Nat .  eq large(mt) = 0 .
  eq large(N:Nat # B:Bag) = if N:Nat > 1 then N:Nat else large(B:Bag) fi .
  op job : Nat Col -> Job [ctor] .  op done : Col -> Job [ctor] .
  rl job(0, C:Col) => done(C:Col) .
  crl job(s N:Nat, C:Col) => done(D:Col) if job(N:Nat, green) => done(D:Col) /\\ N:Nat < 9 .`;

/** Half the theories have these. In the others, a rule can add to the soup and leave the rest as it was. */
const SOUP_EQUATIONS = `
  eq tag(C:Col) ; tag(C:Col) = tag(C:Col) .
  eq plus(C:Col) ; minus(C:Col) = none .`;

const CONSTRUCTORS = {
  Col: ['red', 'green', 'blue'],
  Nat: ['0', '1', '2', '3', 's <Nat>'],
  Pair: ['[<Col>, <Nat>]'],
  Time: ['oo', '<Nat>'],
  Entry: ['<Col> |-> <Nat>'],
  Store: ['void', '<Entry>', '<Entry> $ <Store>', '<Entry> $ <Entry> $ <Store>'],
  Bag: ['mt', '<Nat>', '<Nat> # <Bag>', '<Nat> # <Nat> # <Bag>'],
  Lst: ['nil', '<Col>', '<Col> ~ <Lst>', '<Lst> ~ <Col>', '<Lst> ~ <Col> ~ <Lst>'],
  Ne: ['<Pair>', '<Pair> & <Ne>', '<Pair> & <Ne>'],
  Item: [
    'cell(<Col>, <Nat>)',
    'msg(<Col>, <Nat>)',
    'box(<Bag>)',
    'queue(<Lst>)',
    'cell(<Col>, <Nat>)',
  ]
    .concat(['table(<Ne>)', 'link(<Col>, <Col>)', 'tag(<Col>)', 'plus(<Col>)', 'minus(<Col>)'])
    .concat([
      'db(<Store>)',
      'db(<Store>)',
      'room(<Conf>)',
      'ice(<Conf>)',
      'obj(<Col>, <Nat> # <Bag>)',
      'obj(<Col>, <Nat> # <Bag>)',
      'msg(<Col>, <Nat>)',
    ]),
  Conf: ['none', '<Item>', '<Item> ; <Conf>', '<Item> ; <Conf>'],
  Bool: ['true', 'false'],
};
const CALLS = {
  Nat: ['<Nat> + <Nat>', 'sd(<Nat>, <Nat>)', 'sum(<Bag>)', 'len(<Lst>)', 'less(<Nat>)'].concat([
    'lazy(<Col>, <Nat>)',
    'get(<Store>, <Col>)',
    'get(<Store>, <Col>)',
    'find(<Store>, <Col>)',
    '<Nat> quo <Nat>',
    'if <Bool> then <Nat> else <Nat> fi',
  ]),
  Col: ['if <Bool> then <Col> else <Col> fi'],
  Lst: ['rev(<Lst>)', '<Lst> ~ <Lst>', 'past(<Col>, <Lst>)', 'reds(<Nat>)', 'blues(<Nat>)'],
  Store: ['put(<Store>, <Col>, <Nat>)', 'drop(<Store>, <Col>)'],
  Bag: ['<Bag> # <Bag>'],
  Bool: [
    '<Nat> > <Nat>',
    '<Nat> <= <Nat>',
    '<Time> < <Time>',
    '<Col> == <Col>',
    '<Nat> == <Nat>',
    '<Lst> =/= <Lst>',
    'has(<Nat>, <Bag>)',
  ].concat(['<Bool> and <Bool>', '<Bool> or <Bool>', 'not <Bool>', '<Pair> :: Up']),
};
const DATA = ['Nat', 'Col', 'Bag', 'Lst', 'Pair', 'Ne', 'Nat', 'Col', 'Store', 'Store', 'Conf'];

/** Builds text from a tape of numbers, on which smaller numbers make simpler choices. */
class Author {
  calls = structuredClone(CALLS);
  scope = [];
  at = 0;

  constructor(tape) {
    this.tape = tape;
  }

  below(bound) {
    return this.tape[this.at++ % this.tape.length] % bound;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  fill(shape, part) {
    return shape.replace(/<(\w+)>/g, (_, sort) => `(${part(sort)})`);
  }

  shape(sort, depth) {
    const simple = CONSTRUCTORS[sort].filter(
      (shape) => !/<(Conf|Item)>/.test(shape) && !shape.includes(`<${sort}>`),
    );
    return this.pick(depth > 0 ? CONSTRUCTORS[sort] : simple);
  }

  variable(sort) {
    const known = this.scope.filter((name) => name.endsWith(`:${sort}`));
    if (known.length > 0 && this.below(3) === 2) return this.pick(known);
    const tighter = { Nat: 'NzNat', Pair: 'Up' }[sort];
    this.scope.push(`X${this.scope.length}:${tighter && this.below(5) === 4 ? tighter : sort}`);
    return this.scope.at(-1);
  }

  pattern(sort, depth, spelled = false) {
    if (!spelled && (depth <= 0 || this.below(5) < (sort === 'Nat' || sort === 'Col' ? 4 : 2)))
      return this.variable(sort);
    return this.fill(this.shape(sort, depth), (part) => this.pattern(part, depth - 1));
  }

  /** Mostly the variables in scope; with `calls`, functions too. */
  term(sort, depth, calls = true) {
    const fits = { Nat: ['Nat', 'NzNat'], Pair: ['Pair', 'Up'] }[sort] ?? [sort];
    const known = this.scope.filter((name) => fits.includes(name.split(':')[1]));
    const choice = this.below(6);
    if (known.length > 0 && (choice < 3 || depth <= 0)) return this.pick(known);
    const call = calls && depth > 0 && this.calls[sort] && (choice >= 4 || sort === 'Bool');
    const shape = call ? this.pick(this.calls[sort]) : this.shape(sort, depth);
    return this.fill(shape, (part) => this.term(part, depth - 1, calls));
  }

  condition(inRule) {
    const fragments = Array.from({ length: Math.max(0, this.below(5) - 2) }, () => {
      const sort = this.pick(DATA);
      const kind = this.below(inRule ? 7 : 6);
      if (kind < 3) return this.term('Bool', 2);
      if (kind === 3) return `(${this.term('Pair', 1)}) : Up`;
      const subject =
        kind === 6 ? `job(${this.term('Nat', 0)}, ${this.term('Col', 0)})` : this.term(sort, 2);
      return kind === 6
        ? `${subject} => done(${this.variable('Col')})`
        : `(${this.pattern(sort, 1)}) := (${subject})`;
    });
    return fragments.length > 0 ? ` if ${fragments.join(' /\\ ')}` : '';
  }

  definition(name) {
    const domain = Array.from({ length: 1 + this.below(2) }, () => this.pick(DATA));
    const range = this.pick([...DATA.slice(0, -1), 'Bool']);
    const equations = Array.from({ length: 1 + this.below(3) }, () => {
      this.scope = [];
      const left = `${name}(${domain.map((sort) => `(${this.pattern(sort, 2)})`).join(', ')})`;
      const condition = this.condition(false);
      return `${condition ? 'c' : ''}eq ${left} = (${this.term(range, 2)})${condition} .`;
    });
    this.scope = [];
    const anything = domain.map((sort) => this.pattern(sort, 0)).join(', ');
    if (this.below(4) < 3)
      equations.push(`eq ${name}(${anything}) = (${this.term(range, 1)}) [owise] .`);
    const shape = `${name}(${domain.map((sort) => `<${sort}>`).join(', ')})`;
    this.calls[range] = [shape, shape, ...(this.calls[range] ?? [])];
    return {
      shape,
      text: [`op ${name} : ${domain.join(' ')} -> ${range} .`, ...equations].join('\n  '),
    };
  }

  /** A rule, with a term that its left-hand side is likely to match. */
  rule(label) {
    this.scope = [];
    const items = Array.from({ length: 1 + this.below(2) }, () => this.pattern('Item', 2, true));
    const left = items.join(' ; ');
    const condition = this.condition(true);
    const right = Array.from({ length: this.below(3) }, () => this.term('Item', 2));
    if (this.below(2) === 1)
      right.push(
        this.below(2) === 0
          ? items[0]
          : items[0].replace(
              /X\d+:(\w+)/,
              (_, sort) =>
                `(${this.term(sort in CONSTRUCTORS ? sort : { NzNat: 'Nat', Up: 'Pair' }[sort], 2)})`,
            ),
      );
    return this.withFood(label, left, right.join(' ; ') || 'none', condition);
  }

  /** A rule that uses up a message to add to a list, or that copies an element, or sends one. */
  growth(label) {
    this.scope = [];
    const [holder, sort, join, element] = this.pick([
      ['box', 'Bag', '#', 'Nat'],
      ['queue', 'Lst', '~', 'Col'],
      ['db', 'Store', '$', 'Entry'],
    ]);
    const kind = this.below(5);
    if (kind < 2) {
      const item = this.pattern('Item', 1, true);
      return this.withFood(label, item, `${item} ; ${kind === 0 ? item : this.term('Item', 1)}`);
    }
    const [list, message] = [
      this.variable(sort),
      this.fill('msg(<Col>, <Nat>)', (part) => this.variable(part)),
    ];
    const parts = [list, `(${this.term(element, 1)})`];
    if (kind === 2) parts.reverse();
    return this.withFood(
      label,
      `${holder}(${list}) ; ${message}`,
      `${holder}(${parts.join(` ${join} `)})`,
    );
  }

  withFood(label, left, right, condition = '') {
    const text = `${condition ? 'c' : ''}rl [${label}] : ${left} => ${right}${condition} .`;
    this.scope = [];
    const values = new Map([
      ['NzNat', () => '2'],
      ['Up', () => '[red, 3]'],
    ]);
    const chosen = new Map();
    const food = left.replace(/X\d+:(\w+)/g, (name, sort) => {
      if (!chosen.has(name))
        chosen.set(name, `(${values.get(sort)?.() ?? this.term(sort, 2, false)})`);
      return chosen.get(name);
    });
    return { text, food };
  }
}

function write(tape) {
  const author = new Author(tape);
  const functions = ['f', 'g', 'h'].map((name) => author.definition(name));
  const rules = ['a', 'b', 'c', 'd'].map((label) => author.rule(label));
  const second = new Author(tape.toReversed());
  const plainSoup = second.below(2) === 0;
  if (plainSoup) rules.splice(second.below(5), 0, second.growth('e'), second.growth('g'));
  author.scope = [];
  const reductions = functions.map(({ shape }) =>
    author.fill(shape, (sort) => author.term(sort, 3)),
  );
  const library = [
    author.pick(['first(oo, <Time>)', 'first(<Time>, <Time>)']),
    author.pick(['reds(<Nat>)', 'blues(<Nat>)', 'past(<Col>, <Col> ~ <Lst> ~ <Col>)']),
    author.pick(['get', 'find', 'drop']) + '(<Entry> $ <Store>, <Col>)',
  ];
  reductions.push(author.fill(author.pick(library), (sort) => author.term(sort, 2)));
  second.scope = [];
  if (second.below(4) === 0)
    reductions.push(second.fill('large(<Nat> # <Nat> # <Bag>)', (sort) => second.term(sort, 2)));
  const states = [0, 1].map(() => {
    const food = rules.flatMap(({ food }) =>
      author.below(4) > 0 ? [author.below(6) === 5 ? `room(${food})` : food] : [],
    );
    return [...food, author.term('Item', 2), author.term('Item', 2)].join(' ; ');
  });
  const statements = [...functions, ...rules].map(({ text }) => `  ${text}`).join('\n');
  return {
    text: `mod RANDOM is${PRELUDE}${plainSoup ? '' : SOUP_EQUATIONS}\n${statements}\nendm\n`,
    queries: [
      ...reductions.map((term) => ({ command: 'reduce', term })),
      ...states.map((term, i) => ({
        command: plainSoup && i === 0 ? 'frewrite' : 'rewrite',
        term,
        steps: 6,
      })),
    ],
    /** Numbers from which a test chooses its criteria. */
    choices: tape.slice(0, 40),
  };
}

export const theories = fc
  .array(fc.noBias(fc.nat(99_999)), { minLength: 700, maxLength: 700 })
  .map(write);
