/**
 * Long work that stops now and then, so that the page can answer its reader in between. Everyone
 * else runs it to its end with `finish`.
 */
export type Pausable<T = void> = Generator<void, T, void>;

export function finish<T>(work: Pausable<T>): T {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
  }
}

const STRIDE = 64;

/** Does something to each item, also to those that it adds, with a pause after every few. */
export function* eachOf<T>(items: readonly T[], act: (item: T, index: number) => void): Pausable {
  let done = 0;
  const stride = (): void => {
    for (const end = done + STRIDE; done < end && done < items.length; done++)
      act(items[done], done);
  };
  for (stride(); done < items.length; stride()) yield;
}

/** Calls `next` until it returns false, with a pause after every few calls. */
export function* repeatedly(next: () => boolean): Pausable {
  const stride = (): boolean => {
    for (let i = 0; i < STRIDE; i++) if (!next()) return false;
    return true;
  };
  while (stride()) yield;
}
