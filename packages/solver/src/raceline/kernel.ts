/** Loads the WebAssembly kernel. `kernel/index.ts` and the classes that it names document each of these functions. */
import { readFileSync } from "node:fs";
import { MAX_OPTIONAL, MAX_REQUIRED, PLAN_LENGTH, type Random } from "@slalom/sim";
import { locateBuiltFile } from "../built-file";
import type { Gates } from "./gates";
import { type Parameters, RACELINE_PARAMETERS } from "./parameters";

/** WebAssembly's booleans. */
type Flag = 0 | 1;

export interface Kernel {
  readonly memory: WebAssembly.Memory;
  readonly NO_OBJECTIVE: { readonly value: number };
  setGate(gate: number, x: number, y: number, radius: number, points: number): void;
  closeCourse(numRequired: number, numOptional: number): void;

  resetLegs(scale: number): void;
  learnCorrections(): void;
  addToLeg(from: number, to: number, cost: number): void;
  weighLeg(from: number, to: number, timeCost: number, alpha: number, beta: number, gamma: number): void;
  resetProbes(slack: number): void;
  addProbes(count: number, firstDirection: number, speed: number): void;
  clearLapTable(): void;
  fillLapTable(reach: number, reward: number, restCost: number): Flag;
  getLapCost(points: number): number;
  getEndingCost(points: number): number;
  clearGameTables(): void;
  setGuide(goal: number): void;
  fillGameTable(wanted: number, slack: number, mayEnd: boolean): Flag;
  hasGame(wanted: number, isFirstLap: boolean): Flag;
  countEntries(): number;

  runBeam(goal: number, width: number): Flag;
  countFinishers(): number;
  readFinisher(index: number): number;

  solveRoute(firstStep: number, objective: number, limit: number): Flag;
  getStepsAddress(): number;
  getHitsAddress(): number;
  countSteps(): number;
  countHits(): number;
  resizeRoute(numSteps: number, numHits: number): void;

  startWalk(vx: number, vy: number): void;
  stepWalkBack(reward: number, noise: number): number;
  getWalkDuration(): number;
}

/** What the kernel calls back. */
export interface Host {
  readonly isTimeUp: () => boolean;
  readonly random: Random;
  readonly parameters: Parameters;
}

export interface Rules {
  readonly maxRequired: number;
  readonly maxOptional: number;
  readonly planLength: number;
}

export const CONTEST_RULES: Rules = { maxRequired: MAX_REQUIRED, maxOptional: MAX_OPTIONAL, planLength: PLAN_LENGTH };
/** The bits that `kernel/course.ts` gives to a set of gates, to the last gate of a cell, and to a lap's progress. */
const MOST = { gates: 31, optional: 14, progresses: 2 ** 17 };
/** The largest goal that a state of `kernel/course.ts` can hold. */
export const MAX_GOAL = 1023;
/** A route may run past the end of the plan, and a window needs room after that. */
const SPARE_STEPS = 80;
/** Even gates that lie close together on a line are passed at well under this rate, over a whole game. */
const MOST_HITS_PER_STEP = 2;

/** One instance of the kernel. Its memory is allocated once, and serves every game. */
export class KernelInstance {
  private readonly kernel: Kernel;
  private host: Host | undefined;
  private readonly names = new Map<number, string>();

  constructor(
    file: string,
    readonly rules: Rules = CONTEST_RULES,
  ) {
    const { maxRequired, maxOptional, planLength } = rules;
    const hasRoom =
      maxRequired + maxOptional <= MOST.gates &&
      maxOptional <= MOST.optional &&
      (maxRequired + 1) * 2 ** maxOptional <= MOST.progresses;
    if (!hasRoom)
      throw new RangeError(`The kernel has no room for ${maxRequired} required and ${maxOptional} optional targets.`);

    const host = {
      MAX_REQUIRED: maxRequired,
      MAX_OPTIONAL: maxOptional,
      MAX_STEPS: planLength + SPARE_STEPS,
      MAX_HITS: MOST_HITS_PER_STEP * planLength,
      MAX_WIDTH: RACELINE_PARAMETERS.width.max,
      isTimeUp: () => this.host?.isTimeUp(),
      random: () => this.host?.random(),
      getParameter: (name: number) => this.getParameter(this.readText(name)),
    };
    // Only the checked build calls this.
    const abort = (message: number, source: number, line: number): never => {
      throw new Error(`The kernel failed at ${this.readText(source)}:${line}: ${this.readText(message)}`);
    };
    const module = new WebAssembly.Module(readFileSync(file));
    this.kernel = new WebAssembly.Instance(module, { host, env: { abort } }).exports as unknown as Kernel;
  }

  /** Sets the kernel up for a game. */
  open({ required, optional }: Gates, host: Host): Kernel {
    this.host = host;
    for (const [index, { x, y, radius, points }] of [...required, ...optional].entries())
      this.kernel.setGate(index, x, y, radius, points);
    this.kernel.closeCourse(required.length, optional.length);
    return this.kernel;
  }

  private getParameter(name: string): number {
    const value = this.host?.parameters[name as keyof Parameters];
    if (value === undefined) throw new Error(`The kernel reads the parameter ${name}, which is not declared.`);
    return value;
  }

  /** AssemblyScript keeps a string as UTF-16, with its length in bytes before it. */
  private readText(address: number): string {
    if (address === 0) return "";
    const { buffer } = this.kernel.memory;
    const text =
      this.names.get(address) ??
      Buffer.from(buffer, address, new DataView(buffer).getUint32(address - 4, true)).toString("utf16le");
    this.names.set(address, text);
    return text;
  }
}

let shared: KernelInstance | undefined;

/** This thread's instance of the fast build. */
export function getSharedKernel(): KernelInstance {
  shared ??= new KernelInstance(locateBuiltFile("kernel.wasm"));
  return shared;
}
