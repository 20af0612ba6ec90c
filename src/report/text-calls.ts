import { makeView, type View } from '../slice/view.js';
import { finalOf, type Step } from '../trace/node.js';
import { ellipsis, ELLIPSIS, isEllipsis } from './abridge.js';
import type { Picture } from './picture/picture.js';
import { Flow, guardWords, placeText, flowed, plain, type StepStyle } from './text-steps.js';
import { counted } from './words.js';

/** A call in the tree. Its own calls are worked out when it is opened. */
interface Branch {
  readonly step: Step;
  readonly caller: Step | undefined;
  readonly depth: number;
  calls: readonly Branch[] | undefined;
  /** The calls that were left out just after it. */
  skipped: number;
  /** True if the same call stands earlier in the tree. */
  repeated: boolean;
}

/** Of a long row of calls, those shown at each end. */
const AT_EACH_END = 8;
/** In characters: the largest argument that is repeated from a call's caller. */
const HANDED_ON = 30;
const MOST_INDENT = 20;

/** Calls and their results, each with its equation's place. */
export class CallTree {
  /** True if some calls were left out. */
  capped = false;
  /** The statements of the calls that are shown. */
  readonly shown = new Set<Step['statement']>();

  constructor(
    private readonly picture: Picture,
    private readonly style: StepStyle,
  ) {}

  /** The outer calls are opened first, for as long as there are at most `most` of them. */
  lines(roots: readonly Step[], margin: number, most: number, caller?: Step): string[] {
    const top = this.row(roots, 0, caller);
    const { graph } = this.picture.values.derivation;
    const opened = new Set<unknown>();
    const queue = [...top];
    for (const branch of queue) {
      const { step, depth } = branch;
      const call = step.kind === 'rule' ? step : graph.ownTerm(step.redex);
      const calls = this.callsOf(step);
      branch.repeated = opened.has(call) && calls.length > 1;
      const row = branch.repeated ? [] : this.row(calls, depth + 1, step);
      if (row.length > 0 && queue.length + row.length > most) continue;
      opened.add(call);
      branch.calls = row;
      for (const each of row) queue.push(each);
    }
    const lines: string[] = [];
    const stack = top.toReversed();
    const gaps: Branch[] = [];
    const indent = (depth: number): number => margin + 2 * Math.min(depth, MOST_INDENT);
    const closeGaps = (depth: number): void => {
      while (gaps.length > 0 && gaps[gaps.length - 1].depth >= depth) {
        const { depth: at, skipped } = gaps.pop() as Branch;
        const note = `⋮ ${counted(skipped, 'call')} not shown`;
        lines.push(' '.repeat(indent(at)) + this.style.palette.faint(note));
      }
    };
    for (let branch = stack.pop(); branch; branch = stack.pop()) {
      const { step, depth, calls, repeated, skipped } = branch;
      closeGaps(depth);
      const closed = !calls && !repeated && this.callsOf(step).length > 0;
      this.capped ||= closed || skipped > 0;
      const note = repeated ? 'opened elsewhere' : closed ? ELLIPSIS : '';
      lines.push(...this.call(step, indent(depth), note, branch.caller));
      if (skipped > 0) gaps.push(branch);
      for (const call of calls?.toReversed() ?? []) stack.push(call);
    }
    return lines;
  }

  /** One call, its result, its place and its guards. */
  private call(step: Step, indent: number, note = '', caller?: Step): string[] {
    const { picture } = this;
    const { palette, width } = this.style;
    const { calls } = picture;
    const room = Math.max(30, width - indent);
    const relation = step.kind === 'rule' ? '=>' : '=';
    const label = step.statement?.label;
    const place = [label, placeText(step)].filter(Boolean).join(' ');
    const own = step.statement?.source
      ? picture.instances.guardsOf(step, calls.of(step).tests)
      : [];
    // The steps of a rewrite fragment stand below, if the call is open.
    const tests = own.filter(({ fragment }) => note !== '' || fragment.kind !== 'rewrite');
    const guards = [
      ...guardWords(tests),
      ...(step.statement?.source && step.statement.owise ? ['otherwise'] : []),
    ];
    this.shown.add(step.statement);
    const flow = new Flow(4, room);
    const [first, ...rest] = flowed(
      [
        plain(this.withoutRepeats(calls.redexOf(step), caller)),
        `${relation} ${plain(this.withoutRepeats(calls.resultOf(step), step))}`,
      ],
      room,
    );
    flow.head('');
    flow.add([first]);
    for (const line of rest) flow.rows.push(line);
    flow.add([palette.faint(place)]);
    flow.add(flowed(guards, room - 4).map(palette.guard));
    if (note) flow.add([palette.faint(note)]);
    return flow.rows.map((row) => ' '.repeat(indent) + row);
  }

  /** A large argument that a call only hands on, such as a program or an environment, is `…`. */
  private withoutRepeats(view: View, caller: Step | undefined): View {
    if (!caller || this.style.full || view.op.assoc || view.args.length < 2) return view;
    const given = new Set(caller.redex.op.assoc ? [] : caller.redex.args.map(finalOf));
    const args = view.args.map((arg) =>
      arg.size > HANDED_ON && arg.node && given.has(finalOf(arg.node)) ? ellipsis(arg) : arg,
    );
    return args.every(isEllipsis) ? view : makeView(view.op, args, view.count, view.node);
  }

  /** The calls of one equation. Those of a tail call follow it at the same level, as the turns of a loop. */
  private callsOf(step: Step): readonly Step[] {
    if (!step.statement?.source) return [];
    const { calls } = this.picture;
    const again = calls.tailCallOf(step);
    return calls.of(step).calls.filter((call) => call !== again);
  }

  private row(steps: readonly Step[], depth: number, caller: Step | undefined): Branch[] {
    const { calls } = this.picture;
    const all: Step[] = [];
    for (const first of steps) {
      for (let step: Step | undefined = first; step;) {
        all.push(step);
        step = step.statement?.source ? calls.tailCallOf(step) : undefined;
      }
    }
    const skipped =
      this.style.full || all.length <= 2 * AT_EACH_END + 2 ? 0 : all.length - 2 * AT_EACH_END;
    all.splice(AT_EACH_END, skipped);
    return all.map((step, i) => ({
      step,
      caller: all[i - 1] && calls.tailCallOf(all[i - 1]) === step ? all[i - 1] : caller,
      depth,
      calls: undefined,
      skipped: i === AT_EACH_END - 1 ? skipped : 0,
      repeated: false,
    }));
  }
}
