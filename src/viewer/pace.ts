/** The longest that work keeps the page from answering. */
const TURN_MILLISECONDS = 12;

/** A message is delivered after pending input and paints, and unlike a timer is not delayed. */
const nextTurn = (): Promise<unknown> =>
  new Promise((resume) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resume;
    port2.postMessage(undefined);
  });

/**
 * Runs long work in short turns. The first is taken at once, so that short work is over when this
 * returns. `done` is not called if the work is no longer `wanted`.
 */
export async function inTurns<T>(
  work: Iterator<unknown, T>,
  wanted: () => boolean,
  done: (result: T) => void,
): Promise<void> {
  do {
    const end = performance.now() + TURN_MILLISECONDS;
    do {
      const next = work.next();
      if (next.done) return done(next.value);
    } while (performance.now() < end);
    await nextTurn();
  } while (wanted());
}
