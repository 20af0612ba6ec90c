import type { MaudeProcess } from '../process/process.js';
import type { Tracer } from './driver.js';

/** The variable that a search for any state binds. */
export const ANY_STATE = 'MAUDE-SLICE-STATE';

const ANSWER = new RegExp(`^(result \\S+: |Solution \\d|Warning: |${ANY_STATE}:\\S+ --> )`);
const INITIALS = new Set([...'rSWM'].map((letter) => letter.charCodeAt(0)));

const rewrites = new WeakMap<MaudeProcess, number>();

/** How many steps Maude has said that it took in untraced exchanges. */
export const rewritesSoFar = (maude: MaudeProcess): number => rewrites.get(maude) ?? 0;

function counted(maude: MaudeProcess, answer: string): string {
  let total = rewritesSoFar(maude);
  for (const [, count] of answer.matchAll(/^(?:states: \d+ +)?rewrites: (\d+)/gm))
    total += Number(count);
  rewrites.set(maude, total);
  return answer;
}

/** Runs commands and gives their answer. A tracer gets the trace, of which none is kept here. */
export async function exchange(
  maude: MaudeProcess,
  commands: string,
  tracer?: Tracer,
): Promise<string> {
  if (!tracer) return counted(maude, await maude.ask(`set show command off .\n${commands}`));
  const options = (value: string): string[] =>
    (tracer.without ?? []).map((option) => `set trace ${option} ${value} .`);
  const traced = ['set show command off .', ...options('off'), 'set trace on .', commands];
  const answer: string[] = [];
  await maude.stream([...traced, 'set trace off .', ...options('on')].join('\n'), (lines) => {
    for (const line of lines)
      if (INITIALS.has(line.charCodeAt(0)) && ANSWER.test(line)) answer.push(line);
    tracer.read(lines);
  });
  return answer.join('\n');
}
