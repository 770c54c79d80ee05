// What only the checked build exports, so that `src/raceline/kernel.test.ts` can reach the kernel's parts directly.
import { constant, smallest } from "./arithmetic";
import { makeState, START_SLOT } from "./course";
import { course, gameTables, legs } from "./instance";
import { CostToGo, Rule } from "./optimiser/ddp";
import { allocate } from "./records";
import { Heap } from "./search/heap";
import { countBowls } from "./tables/envelope";
import { TIMINGS } from "./tables/legs";
import { Fan } from "./tables/spline";

/** One step of a sweep, in either precision. The test reads and writes the numbers in place. */
class Stage<T> {
  readonly costToGo: CostToGo<T> = allocate<CostToGo<T>>();
  readonly timeRule: Rule<T> = allocate<Rule<T>>();
  readonly angleRule: Rule<T> = allocate<Rule<T>>();

  /** `inputs` holds the arguments of `addHit`, and then those that `addCurvature` and `addVelocityCost` add. */
  differentiate(inputs: StaticArray<f64>): void {
    const s = constant<T>(inputs[0]);
    const ax = constant<T>(inputs[1]);
    const ay = constant<T>(inputs[2]);
    const ux = constant<T>(inputs[3]);
    const uy = constant<T>(inputs[4]);
    const costToGo = this.costToGo;
    costToGo.stepBack(ax, ay);
    costToGo.addHit(s, ax, ay, ux, uy, constant<T>(inputs[5]), constant<T>(inputs[6]), constant<T>(inputs[7]));
    costToGo.addCurvature(s, ax, ay, ux, uy, constant<T>(inputs[8]), constant<T>(inputs[9]), constant<T>(inputs[10]));
    costToGo.addVelocityCost(s, ax, ay, constant<T>(inputs[11]), constant<T>(inputs[12]), constant<T>(inputs[13]));
  }

  eliminate(): void {
    this.costToGo.eliminateTime(this.timeRule, constant<T>(0));
    this.costToGo.eliminateAngle(this.angleRule, constant<T>(0));
  }
}

const scalarStage = new Stage<f64>();
const vectorStage = new Stage<v128>();
const stageInputs = new StaticArray<f64>(14);
const fan = allocate<Fan>();
const heapUnderTest = new Heap(64);

export function getStageInputsAddress(): usize {
  return changetype<usize>(stageInputs);
}

export function getCostToGoAddress(usesLanes: bool): usize {
  return usesLanes ? changetype<usize>(vectorStage.costToGo) : changetype<usize>(scalarStage.costToGo);
}

export function differentiateStage(usesLanes: bool): void {
  if (usesLanes) vectorStage.differentiate(stageInputs);
  else scalarStage.differentiate(stageInputs);
}

export function eliminateStage(usesLanes: bool): void {
  if (usesLanes) vectorStage.eliminate();
  else scalarStage.eliminate();
}

/** The least cost of a whole game of `goal` points from rest at the origin, by the game tables. */
export function findGameCost(goal: i32): f32 {
  const start = makeState(goal, START_SLOT);
  let least: f32 = Infinity;
  for (let open = gameTables.entries.at(gameTables.find(start)).gates; open; open &= open - 1) {
    const span = gameTables.entries.at(gameTables.find(course.advance(start, ctz(open)))).span;
    for (let i = 0; i < countBowls(span) * TIMINGS; i++) {
      fan.carry(gameTables.store.get(span, i / TIMINGS), legs.getTiming(course.startGate(), ctz(open), i % TIMINGS), 0);
      least = min(least, smallest(fan.at(0, 0)));
    }
  }
  return least;
}

export function pushOnHeap(item: i32, key: f32): void {
  heapUnderTest.push(item, key);
}

export function popFromHeap(): i32 {
  return heapUnderTest.pop();
}
