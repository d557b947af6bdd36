import { setImmediate as nextTurn } from "node:timers/promises";

/** The host's own work for a page, done one piece at a time and in order, so that no run differs from another. */
export class Tasks {
  private last: Promise<unknown> = Promise.resolve();
  private pending = 0;
  /** Each is called when there is nothing else to do, and may add work. */
  readonly polls: (() => void)[] = [];

  constructor(readonly fail: (cause: unknown) => void) {}

  get isIdle(): boolean {
    return this.pending === 0;
  }

  /** `work` must not wait for anything of the page's. */
  later<T>(work: () => T | Promise<T>): Promise<T> {
    this.pending++;
    const result = this.last.then(() => nextTurn()).then(work);
    this.last = result.catch(() => {}).then(() => this.pending--);
    return result;
  }

  /** Calls into the page, in a task of its own. */
  dispatch(callback: () => void): void {
    this.later(callback).catch(this.fail);
  }

  /** Returns whether there was any work. */
  async idle(): Promise<boolean> {
    await nextTurn();
    for (const poll of this.polls) poll();
    const wasBusy = this.pending > 0;
    await this.last;
    return wasBusy;
  }
}

export type PageWindow = Window & typeof globalThis;
