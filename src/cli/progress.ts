const QUIET_MILLISECONDS = 1_000;
const REFRESH_MILLISECONDS = 200;

export const WIPE_LINE = '\r\x1b[K';

/** One line on a terminal that says what long work is doing. It shows nothing elsewhere. */
export class ProgressLine {
  private readonly started = performance.now();
  private readonly timer: NodeJS.Timeout | undefined;
  private status = '';
  private visible = false;

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {
    if (stream.isTTY) this.timer = setInterval(() => this.draw(), REFRESH_MILLISECONDS).unref();
  }

  /** `now` is for work that keeps the timer from firing. */
  show(status: string, now = false): void {
    this.status = status;
    if (now && this.timer) this.draw();
  }

  /** Wipes the line, so that other text can take its place. */
  clear(): void {
    if (this.visible) this.stream.write(WIPE_LINE);
    this.visible = false;
  }

  stop(): void {
    clearInterval(this.timer);
    this.clear();
  }

  private draw(): void {
    const elapsed = performance.now() - this.started;
    if (elapsed < QUIET_MILLISECONDS) return;
    const line = `${this.status} (${Math.floor(elapsed / 1000)} s)`;
    this.stream.write(WIPE_LINE + line.slice(0, (this.stream.columns || 80) - 1));
    this.visible = true;
  }
}
