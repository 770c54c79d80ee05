/** An array of unmanaged records that lie side by side in memory. The checked build tests every index. */
export class Records<T> {
  readonly start: usize;

  constructor(readonly capacity: i32) {
    this.start = heap.alloc(capacity * offsetof<T>());
  }

  @inline
  at(index: i32): T {
    assert(<u32>index < <u32>this.capacity, "a record's index is out of range");
    return changetype<T>(this.start + index * offsetof<T>());
  }

  /** Copies `count` records of `source` to the same place in this array. */
  copy(source: Records<T>, first: i32, count: i32): void {
    assert(count >= 0 && first + count <= min(this.capacity, source.capacity), "a copy is out of range");
    const offset = first * offsetof<T>();
    memory.copy(this.start + offset, source.start + offset, count * offsetof<T>());
  }
}

/** One unmanaged record, filled with zeros. */
export function allocate<T>(): T {
  return changetype<T>(heap.alloc(offsetof<T>()));
}
