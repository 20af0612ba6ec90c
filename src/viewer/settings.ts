import type { Guards } from '../slice/backward/backward.js';
import { parsePosition, positionText } from '../slice/criteria.js';
import type { Criterion } from '../slice/slice.js';

/** What decides the slice. Undo goes back through these. */
export interface Question {
  readonly criteria: readonly Criterion[];
  readonly direction: 'backward' | 'forward';
  readonly guards: Guards;
  /** In a backward slice: keep only where the observed data came from. */
  readonly origins: boolean;
}

export const questionIn = ({ criteria, direction, guards, origins }: Question): Question => ({
  criteria,
  direction,
  guards,
  origins,
});

/** How the slice is shown. */
export interface Display {
  readonly tab: 'trace' | 'graph' | 'program' | 'diagram';
  readonly show: 'slice' | 'full';
  /** Real values and what each step changed, in place of the claim's numbered holes. */
  readonly values: boolean;
  /** Whether `…` stands for what a state shares with the one above it. */
  readonly fold: boolean;
  /** The state that the keyboard acts on. */
  readonly state: number;
  /** The steps that are open, each by the state that it leads to. */
  readonly open: readonly number[];
  /** The states that are shown in full, among sliced ones. */
  readonly whole: readonly number[];
  /** The stretches of dropped steps that are listed, each by its first state. */
  readonly listed: readonly number[];
}

export type Settings = Question & Display;

export const FIRST_DISPLAY: Display = {
  tab: 'trace',
  show: 'slice',
  values: true,
  fold: true,
  state: 0,
  open: [],
  whole: [],
  listed: [],
};

const CHOICES = {
  direction: ['backward', 'forward'],
  guards: ['symbolic', 'concrete'],
  tab: ['trace', 'graph', 'program', 'diagram'],
  show: ['slice', 'full'],
} as const;
const SWITCHES = ['origins', 'values', 'fold'] as const;
const LISTS = ['open', 'whole', 'listed'] as const;

/** A position in one state, as `--at` takes it. */
export const atText = (criterion: Criterion): string | undefined =>
  criterion.kind === 'position' && typeof criterion.state === 'number'
    ? `${criterion.state}:${positionText(criterion.position)}`
    : undefined;

/** A pattern needs Maude to be parsed, so the fragment names those that the page was made with. */
const criteriaText = ({ criteria }: Question, given: Question): string =>
  criteria.map((one) => atText(one) ?? `given${given.criteria.indexOf(one) + 1}`).join();

export const sameQuestion = (a: Question, b: Question, given: Question): boolean =>
  a.direction === b.direction &&
  a.guards === b.guards &&
  a.origins === b.origins &&
  criteriaText(a, given) === criteriaText(b, given);

/** Only what differs from the page as it was written. Every character is safe in a URL. */
export function toFragment(settings: Settings, first: Settings): string {
  const fields = (of: Settings): string[] => [
    `at=${criteriaText(of, first)}`,
    ...(Object.keys(CHOICES) as (keyof typeof CHOICES)[]).map((name) => `${name}=${of[name]}`),
    ...SWITCHES.map((name) => `${name}=${Number(of[name])}`),
    `state=${of.state}`,
    ...LISTS.map((name) => `${name}=${of[name].join()}`),
  ];
  const usual = fields(first);
  return fields(settings)
    .filter((field, i) => field !== usual[i])
    .join('&');
}

/** Throws a `SliceError` for a position that is none. Other fields fall back to the first view. */
export function fromFragment(fragment: string, first: Settings, lastState: number): Settings {
  const fields = new URLSearchParams(fragment.replace(/^#/, ''));
  const states = (name: string): number[] =>
    (fields.get(name)?.match(/\d+/g) ?? []).map(Number).filter((state) => state <= lastState);
  const choice = <Name extends keyof typeof CHOICES>(name: Name): Settings[Name] =>
    ((CHOICES[name] as readonly string[]).find((one) => one === fields.get(name)) ??
      first[name]) as Settings[Name];
  const isOn = (name: (typeof SWITCHES)[number]): boolean =>
    fields.has(name) ? fields.get(name) !== '0' : first[name];
  const criterion = (text: string): Criterion => {
    const given = first.criteria[Number(/^given(\d+)$/.exec(text)?.[1]) - 1];
    if (given) return given;
    const [, state = lastState, position] = /^(?:(\d+):)?(.*)$/s.exec(text) as RegExpExecArray;
    return { kind: 'position', state: Number(state), position: parsePosition(position) };
  };
  return {
    criteria: fields.get('at')?.split(',').map(criterion) ?? first.criteria,
    direction: choice('direction'),
    guards: choice('guards'),
    tab: choice('tab'),
    show: choice('show'),
    origins: isOn('origins'),
    values: isOn('values'),
    fold: isOn('fold'),
    state: states('state')[0] ?? first.state,
    open: states('open'),
    whole: states('whole'),
    listed: states('listed'),
  };
}
