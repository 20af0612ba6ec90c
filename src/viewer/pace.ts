import type { Pausable } from '../pausable.js';

/** In milliseconds. The first turn is longer, so that short work shows its result with no flicker. */
const [FIRST_TURN, TURN] = [35, 12];

/** A message is delivered after pending input and paints, and unlike a timer is not delayed. */
const nextTurn = (): Promise<unknown> =>
  new Promise((resume) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resume;
    port2.postMessage(undefined);
  });

/** Resolves once the browser has shown the page as it is now. */
export const painted = (): Promise<unknown> =>
  new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));

/** Does long work in short turns, between which the page answers. New work displaces the old. */
export class Turns {
  private work: Pausable<unknown> | undefined;

  /** `element` is `aria-busy` while work is left. */
  constructor(private readonly element: Element) {}

  /**
   * The first turn is taken at once, or if the work is known to be `long`, when the page has shown
   * that it is busy. `done` is not called for work that was displaced.
   */
  async take<T>(work: Pausable<T>, done: (result: T) => void, long = false): Promise<void> {
    this.work = work;
    if (long) {
      this.element.ariaBusy = 'true';
      await painted();
    }
    for (let turn = FIRST_TURN; this.work === work; turn = TURN) {
      const end = performance.now() + turn;
      // Work that throws is over too.
      this.work = undefined;
      try {
        do {
          const next = work.next();
          if (next.done) return done(next.value);
        } while (performance.now() < end);
        this.work = work;
      } finally {
        this.element.ariaBusy = this.work ? 'true' : null;
      }
      await nextTurn();
    }
  }

  stop(): void {
    this.work = undefined;
    this.element.ariaBusy = null;
  }
}
