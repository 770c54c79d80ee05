/** Runs tasks one at a time, in order. The caller never waits, and the queue never grows past its capacity. */
export class TaskQueue {
  private readonly waiting = new Map<unknown, () => unknown>();
  private draining: Promise<void> | undefined;

  /** A full queue drops its oldest waiting task, and calls `onDrop`. */
  constructor(
    private readonly capacity: number,
    private readonly onDrop: () => void = () => {},
  ) {}

  /** The number of tasks that wait or run. */
  get size(): number {
    return this.waiting.size + (this.draining ? 1 : 0);
  }

  /** The task replaces a waiting task with the same key, and takes its place. A task that fails is forgotten. */
  push(task: () => unknown, key: unknown = task): void {
    this.waiting.set(key, task);
    if (this.waiting.size > this.capacity) {
      this.waiting.delete(this.waiting.keys().next().value);
      this.onDrop();
    }
    this.draining ??= this.drain();
  }

  /** Resolves once the queue is empty. */
  async flush(): Promise<void> {
    await this.draining;
  }

  private async drain(): Promise<void> {
    for (const [key, task] of this.waiting) {
      this.waiting.delete(key);
      await Promise.resolve()
        .then(task)
        .catch(() => {});
    }
    this.draining = undefined;
  }
}
