export type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Strings become text nodes. Nothing in the page is ever parsed as markup. */
function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const all = typeof attributes === 'string' ? { class: attributes } : attributes;
  return fill(document.createElement(tag), all, children);
}

export const svg = (tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Text with an element in the place of each match of `pattern`, which has one group. */
export const picking = (text: string, pattern: RegExp, wrap: (match: string) => Child): Child[] =>
  text.split(pattern).map((part, i) => (i % 2 === 1 ? wrap(part) : part));

/** A term on one line, with its numbered holes in their colour, and no break inside `|->`. */
export const code = (text: string): HTMLElement =>
  html(
    'code',
    {},
    ...picking(text, /(•\d+|(?<= )[^\s\w•]{2,5}(?= ))/, (word) =>
      html('span', word.startsWith('•') ? 'named' : 'unbroken', word),
    ),
  );

export function button(
  label: Child,
  attributes: Attributes | string,
  act: () => void,
): HTMLButtonElement {
  const element = html('button', attributes, label);
  element.addEventListener('click', act);
  return element;
}

/** Replaces what an element holds. The focus stays on the control with the same `data-key`. */
export function refill(element: Element, ...children: Child[]): void {
  const active = document.activeElement as HTMLElement | null;
  const key = element.contains(active) ? active?.dataset.key : undefined;
  element.replaceChildren();
  fill(element, {}, children);
  if (key === undefined) return;
  const controls = [...element.querySelectorAll<HTMLElement>('[data-key]')];
  controls.find(({ dataset }) => dataset.key === key)?.focus({ preventScroll: true });
}

/** Appends items a page at a time, with a button for the next page. */
export function paged<T>(
  parent: HTMLElement,
  items: Iterable<T>,
  size: number,
  render: (item: T) => Node,
): HTMLElement {
  const iterator = items[Symbol.iterator]();
  let next = iterator.next();
  const add = (count: number): void => {
    for (let i = 0; i < count && !next.done; i++, next = iterator.next())
      parent.append(render(next.value));
    if (next.done) return;
    const more = button('Show more', 'link more', () => {
      const focused = document.activeElement === more;
      more.remove();
      add(count * 2);
      if (focused)
        parent.querySelector<HTMLElement>(':scope > .more')?.focus({ preventScroll: true });
    });
    parent.append(more);
  };
  add(size);
  return parent;
}

/** The head of the arrows whose `marker-end` is `url(#id)`. */
export function arrowTip(id: string): SVGElement {
  const tip = { id, viewBox: '0 0 8 8', refX: 7, refY: 4, orient: 'auto' };
  const size = { markerUnits: 'userSpaceOnUse', markerWidth: 8, markerHeight: 8 };
  return svg('marker', { ...tip, ...size }, svg('path', { d: 'M0 0L8 4L0 8z' }));
}
