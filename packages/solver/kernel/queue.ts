/** A binary min-heap of indices. */
export class Queue {
  size: i32 = 0;
  private readonly keys: StaticArray<f32>;
  private readonly items: StaticArray<i32>;

  constructor(capacity: i32) {
    this.keys = new StaticArray<f32>(capacity);
    this.items = new StaticArray<i32>(capacity);
  }

  leastKey(): f32 {
    return this.keys[0];
  }

  push(item: i32, key: f32): void {
    let at = this.size++;
    for (let parent = (at - 1) >> 1; at > 0 && this.keys[parent] > key; parent = (at - 1) >> 1) {
      this.put(at, this.items[parent], this.keys[parent]);
      at = parent;
    }
    this.put(at, item, key);
  }

  pop(): i32 {
    const least = this.items[0];
    const key = this.keys[--this.size];
    let at = 0;
    for (let child = 1; child < this.size; child = 2 * at + 1) {
      if (child + 1 < this.size && this.keys[child + 1] < this.keys[child]) child++;
      if (this.keys[child] >= key) break;
      this.put(at, this.items[child], this.keys[child]);
      at = child;
    }
    this.put(at, this.items[this.size], key);
    return least;
  }

  private put(at: i32, item: i32, key: f32): void {
    this.items[at] = item;
    this.keys[at] = key;
  }
}
