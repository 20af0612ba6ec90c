import { placeOf, stepName } from '../report/findings.js';
import type { Step } from '../trace/node.js';
import type { Controls } from './controls.js';
import { svg } from './dom.js';
import { openStatement } from './host.js';

/** A step in a drawing, still without its shapes. It lights its arrows, and leads to its state. */
export function stepButton(
  controls: Controls,
  canvas: SVGElement,
  { state, step, more }: { readonly state: number; readonly step: Step; readonly more: string },
): SVGElement {
  const description = [`Step ${state}: ${stepName(step)}`, placeOf(step), more]
    .filter(Boolean)
    .join(', ');
  const box = svg('g', {
    role: 'button',
    tabindex: 0,
    'aria-label': description,
    'data-key': state,
  });
  const light = (on: boolean) => (): void => {
    controls.hint(on ? description : undefined);
    for (const arrow of canvas.querySelectorAll(`[data-from="${state}"], [data-to="${state}"]`))
      arrow.classList.toggle('near', on);
  };
  const go = (): void => {
    openStatement(step.statement?.source);
    controls.goTo(state);
  };
  for (const name of ['mouseenter', 'focus']) box.addEventListener(name, light(true));
  for (const name of ['mouseleave', 'blur']) box.addEventListener(name, light(false));
  box.addEventListener('click', go);
  box.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    event.stopPropagation();
    go();
  });
  return box;
}
