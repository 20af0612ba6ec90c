import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

let listener: ((signal: NodeJS.Signals) => void) | undefined;

function stopListening(): void {
  if (listener) for (const signal of SIGNALS) process.off(signal, listener);
  listener = undefined;
}

/** Until `releaseSignals`, calls `announce` before Ctrl-C or SIGTERM ends the program. */
export function announceSignals(announce: (signal: NodeJS.Signals) => void): void {
  stopListening();
  listener = (signal) => {
    stopListening();
    announce(signal);
    // A shell stops its loop or script only if the program dies of the signal itself.
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, listener);
}

/** Call before a long computation: a listener would keep a signal waiting until it is over. */
export async function releaseSignals(): Promise<void> {
  if (!listener) return;
  // A signal that has arrived already is delivered within one whole turn of the event loop.
  await setImmediate();
  await setImmediate();
  stopListening();
}
