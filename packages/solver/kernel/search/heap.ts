/** A binary min-heap of integers. Each is stored with its key in one word, so that a sift needs no branch on which child. */
export class Heap {
  size: i32 = 0;
  private readonly words: StaticArray<u64>;

  constructor(readonly capacity: i32) {
    this.words = new StaticArray<u64>(capacity + 1);
  }

  leastKey(): f32 {
    return reinterpret<f32>(<u32>(this.words[0] >> 32));
  }

  /** Keys below zero count as zero. The bits of the other keys sort as the keys do. */
  push(item: i32, key: f32): void {
    assert(this.size < this.capacity && !Number.isNaN(key), "the heap is full, or a key is not a number");
    const word = ((<u64>reinterpret<u32>(key > 0 ? key : <f32>0)) << 32) | <u32>item;
    let at = this.size++;
    for (; at > 0 && this.words[(at - 1) >> 1] > word; at = (at - 1) >> 1) this.words[at] = this.words[(at - 1) >> 1];
    this.words[at] = word;
  }

  pop(): i32 {
    const least = <i32>this.words[0];
    const word = this.words[--this.size];
    let at = 0;
    for (let child = 1; child < this.size; child = 2 * at + 1) {
      child += <i32>(this.words[child + 1] < this.words[child]);
      if (this.words[child] >= word) break;
      this.words[at] = this.words[child];
      at = child;
    }
    this.words[at] = word;
    return least;
  }
}
