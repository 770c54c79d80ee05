import pMemoize from "p-memoize";
import QuickLRU from "quick-lru";

/** Gives the kept result for a key, or computes it. The key starts with a name, so one key always has one type. */
export type Memo = <T>(key: readonly [name: string, ...parts: unknown[]], compute: () => Promise<T>) => Promise<T>;

/** Keeps recent results, so that twenty viewers of one change cost one reading of the database. */
export function makeMemo(maxSize: number, maxAge = Infinity): Memo {
  return pMemoize((_key: readonly unknown[], compute: () => Promise<unknown>) => compute(), {
    cacheKey: ([key]) => JSON.stringify(key),
    cache: new QuickLRU<string, unknown>({ maxSize, maxAge }),
  }) as Memo;
}
