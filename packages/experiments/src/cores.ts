/** Lets pieces of work run side by side as far as their threads fit the cores. The others wait in line. */
export class Cores {
  private used = 0;
  private readonly line: { threads: number; start: () => void }[] = [];

  constructor(readonly total: number) {}

  /** Urgent work goes to the front of the line. Work with more threads than there are cores runs alone. */
  async use<T>(threads: number, isUrgent: boolean, work: () => Promise<T>): Promise<T> {
    await new Promise<void>((start) => {
      this.line.splice(isUrgent ? 0 : this.line.length, 0, { threads, start });
      this.startNext();
    });
    return work().finally(() => {
      this.used -= threads;
      this.startNext();
    });
  }

  private startNext(): void {
    for (
      let next = this.line[0];
      next && (this.used === 0 || this.used + next.threads <= this.total);
      next = this.line[0]
    ) {
      this.used += next.threads;
      this.line.shift()?.start();
    }
  }
}
