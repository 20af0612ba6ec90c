import { SliceError } from '../../../errors.js';
import type { Session } from '../../session/session.js';
import { checkingModule, userModule } from '../model-checker.js';

/** Another Maude on the same module, for questions that may have no end. Only it is lost to one. */
export class SecondMaude {
  private session: Session | undefined;

  /** `prepare` runs each time that it starts. */
  constructor(
    private readonly first: Session,
    private readonly prepare?: (session: Session) => Promise<unknown>,
  ) {}

  async open(): Promise<Session> {
    if (this.session?.maude.alive) return this.session;
    await this.close();
    const { first } = this;
    const session = (this.session = await first.reopen(userModule(first)));
    if (session.module !== first.module) await checkingModule(session);
    await session.maude.ask('set show command off .');
    await this.prepare?.(session);
    return session;
  }

  /** What `work` gives, or nothing if Maude runs out of that time, of memory or of stack. */
  async within<T>(seconds: number, work: (session: Session) => Promise<T>): Promise<T | undefined> {
    const session = await this.open();
    // Closing Maude is the one way to stop a reduction.
    const timer = setTimeout(() => void session.close(), seconds * 1000);
    session.maude.restartClock();
    try {
      return await work(session);
    } catch (error) {
      if (session.maude.alive || !this.first.maude.alive) throw error;
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    await this.session?.close();
  }
}

/** Work that only adds to an answer gets a few seconds, at most half of the time left, and may fail. */
export async function aside(
  first: Session,
  seconds: number,
  work: (session: Session) => Promise<void>,
): Promise<void> {
  const second = new SecondMaude(first);
  try {
    await second.within(Math.min(seconds, first.maude.millisecondsLeft / 2000), work);
  } catch (error) {
    if (!(error instanceof SliceError) || !first.maude.alive) throw error;
  } finally {
    await second.close();
  }
}
