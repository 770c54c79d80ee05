/**
 * Finds the nodes of one layer that have the same state and the same recent gates.
 *
 * Such nodes differ only in a past that no longer matters, so the best of them usually stands for all. But a tight cluster
 * of gates is quick only at some fractions of a step, so a node that is a little later may go on too, with a handicap.
 */
import { MAX_WIDTH } from "../host";
import { Records } from "../records";
import { BeamNode } from "./beam-node";

const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
/** A node that is this many steps behind its duplicate can do nothing that the duplicate cannot do by waiting. */
const MAX_LAG: f32 = 0.9;

@unmanaged
class Group {
  key: u64 = 0;
  layer: i32 = 0;
  /** A bit for each range of times in which a node has gone on. Bit 16 is that of the best node. */
  phases: i32 = 0;
  bestValue: f32 = 0;
  bestElapsed: f32 = 0;
}

export function mixHash(hash: u64, value: i32): u64 {
  const product = (hash ^ <u64>value) * GOLDEN_RATIO;
  return product ^ (product >> 32);
}

export class Duplicates {
  private readonly groups: Records<Group> = new Records<Group>(1 << (34 - clz(MAX_WIDTH + 256)));
  private layer: i32 = 0;
  private mask: i32 = 0;

  startLayer(numNodes: i32): void {
    this.layer++;
    this.mask = min(this.groups.capacity, 1 << (34 - clz(numNodes))) - 1;
  }

  /**
   * Nodes must come in ascending order of value. Returns how far this one lags behind the best of its duplicates, or
   * infinity if it should not go on: of the duplicates whose times are within `phase` steps, only the first does.
   */
  measureLag(node: BeamNode, phase: f32): f32 {
    const key = mixHash(mixHash(node.recentGates, 0), node.entry);
    let index = <i32>key & this.mask;
    while (this.groups.at(index).layer === this.layer && this.groups.at(index).key !== key)
      index = (index + 1) & this.mask;
    const group = this.groups.at(index);
    if (group.layer !== this.layer) {
      group.key = key;
      group.layer = this.layer;
      group.phases = 0;
      group.bestValue = node.value;
      group.bestElapsed = node.getElapsed();
    }
    const lag = node.value - group.bestValue;
    const range = 16 + <i32>nearest((node.getElapsed() - group.bestElapsed) / phase);
    if (lag > MAX_LAG || <u32>range > 31 || group.phases & (1 << range)) return Infinity;
    group.phases |= 1 << range;
    return lag;
  }
}
