/** Keeps the last few results by key, so that twenty viewers of one change cost one reading of the database. */
export class Memo<T> {
  private readonly results = new Map<string, Promise<T>>();

  constructor(private readonly capacity: number) {}

  get(key: string, compute: () => Promise<T>): Promise<T> {
    const result = this.results.get(key) ?? compute();
    // A Map keeps its order of insertion, so the first key is the least recently used.
    this.results.delete(key);
    this.results.set(key, result);
    for (const old of [...this.results.keys()].slice(0, -this.capacity)) this.results.delete(old);
    result.catch(() => this.results.delete(key));
    return result;
  }
}
