import { makeRandom, type Random } from "@slalom/sim";
import { computeAimRadius, type PlanningTask } from "../planner";
import { Course } from "./course";
import { makeGates } from "./gates";
import type { Kernel, KernelInstance } from "./kernel";
import { type Parameters, resolveParameters } from "./parameters";
import { SearchState } from "./search-state";
import { Splicer } from "./splicer";
import { Tables } from "./tables";
import { TieBreaker } from "./tie-break";

/** Everything that one thread uses to plan one game. */
export interface Search {
  readonly kernel: Kernel;
  readonly course: Course;
  readonly parameters: Parameters;
  readonly state: SearchState;
  readonly splicer: Splicer;
  readonly tables: Tables;
  readonly tieBreaker: TieBreaker;
  readonly planLength: number;
  readonly random: Random;
  readonly timeLeft: () => number;
}

/** Nothing is carried over from the plan before the reveal, since every cell of the tables depends on the optional targets. */
export function openSearch(task: PlanningTask, instance: KernelInstance): Search {
  const { game, timeLeft } = task;
  const { planLength } = instance.rules;
  const random = makeRandom(task.seed, task.peers.index);
  const parameters = resolveParameters(task.settings);
  const gates = makeGates(game, computeAimRadius(game));
  const course = new Course(gates);
  const isTimeUp = (): boolean => timeLeft() <= 0;
  const kernel = instance.open(gates, { isTimeUp, random, parameters });
  const splicer = new Splicer(course, parameters);
  return {
    kernel,
    course,
    parameters,
    planLength,
    random,
    splicer,
    timeLeft,
    state: new SearchState(task, course, planLength, splicer),
    tables: new Tables(kernel, course, parameters, random),
    tieBreaker: new TieBreaker(kernel, course, parameters, isTimeUp),
  };
}
