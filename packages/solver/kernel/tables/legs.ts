/**
 * The spline cost of every leg of the course, on a geometric grid of durations.
 *
 * A leg may start and end anywhere in its two discs, whose radii add up to R. Between close gates that frees the heading
 * by a wide angle. So the leg is tied to its gates by a spring, and a miss of e costs e² / (softness R²) steps. In the terms
 * of `spline.ts`, the cubic weighs |a + b|² by 3/4 and |a - b|² by 1/4. The spring divides the first of those weights by
 * 1 + 3 softness R² / T³, which changes nothing for a leg of a whole step or more.
 */
import { add, all, div, LANES, mul, sub } from "../arithmetic";
import { Course, MAX_GATES } from "../course";
import { getParameter } from "../host";
import { Records } from "../records";
import { Corrections } from "./corrections";
import { Timing } from "./spline";

/** Every leg is tried at four times this many durations. */
export const TIMINGS = 3;
/** Gates closer than this are treated as this far apart, which keeps durations positive. */
const SHORTEST_LEG = 0.004;

export class Legs {
  readonly corrections: Corrections = new Corrections();
  private readonly timings: Records<Timing> = new Records<Timing>(MAX_GATES * MAX_GATES * TIMINGS);
  private scale: f32 = 1;
  private softness: f32 = 0;

  constructor(private readonly course: Course) {}

  @inline
  getTiming(from: i32, to: i32, index: i32): Timing {
    return this.timings.at((from * MAX_GATES + to) * TIMINGS + index);
  }

  /** Sets every leg to `scale` times the cost of the cubic, since real steps take a few percent longer. */
  reset(scale: f32): void {
    this.scale = scale;
    this.softness = <f32>getParameter("softness");
    for (let from = 0; from <= this.course.startGate(); from++) {
      for (let to = 0; to < this.course.startGate(); to++) {
        const length = max(this.course.distance(from, to), SHORTEST_LEG);
        // From a flying pass at the top speed that the field allows, to a little slower than from rest to rest.
        const fastest = length / (3 + 0.12 * length);
        const ratio = <f32>Math.exp(Math.log((2.3 * sqrt(length)) / fastest) / (LANES * TIMINGS - 1));
        let durations = mul(all(<f32>fastest), f32x4(1, ratio, ratio * ratio, ratio * ratio * ratio));
        for (let i = 0; i < TIMINGS; i++) {
          this.time(from, to, durations, this.getTiming(from, to, i));
          durations = mul(durations, all(ratio * ratio * ratio * ratio));
        }
      }
    }
  }

  /** Makes `timing` the leg at four durations that need not be on the grid. */
  time(from: i32, to: i32, durations: v128, timing: Timing): void {
    const gates = this.course.gates;
    timing.duration = durations;
    timing.ux = div(all(<f32>(gates.at(to).x - gates.at(from).x)), durations);
    timing.uy = div(all(<f32>(gates.at(to).y - gates.at(from).y)), durations);
    const play = <f32>(gates.at(to).radius + gates.at(from).radius);
    const give = div(all(this.softness * play * play), mul(durations, mul(durations, durations)));
    const drift = div(all(0.75 * this.scale), add(all(1), mul(all(3), give)));
    const alpha = add(drift, all(0.25 * this.scale));
    timing.weigh(0.75 * this.scale, alpha, sub(drift, all(0.25 * this.scale)), alpha);
  }
}
