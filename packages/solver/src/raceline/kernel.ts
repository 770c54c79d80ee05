/** Loads the WebAssembly kernels of `kernel/`, where each of these functions is documented. */
import { readFileSync } from "node:fs";
import type { Game, Random } from "@slalom/sim";
import { builtFile } from "../built-file";
import { aimRadius } from "../planner";
import { makeGates } from "./gates";

/** WebAssembly's booleans. */
type Flag = 0 | 1;

export interface Kernel {
  setGate(gate: number, x: number, y: number, radius: number, points: number): void;
  setGateCounts(required: number, optional: number): void;
  lapPoints(): number;

  clearTables(): void;
  refineMidGameTable(reach: number, numDirections: number, firstDirection: number, greed: number, noise: number): Flag;
  correctPace(): void;
  limitEndings(reach: number): void;
  splinePace(): number;
  estimateScore(numSteps: number): number;

  startAtOrigin(): void;
  startOnRoute(numHits: number): void;
  startLap(goal: number, numTables: number): void;
  runLayer(width: number): number;
  numWaiting(): number;
  leaderPoints(): number;
  leaderTime(): number;
  saveBeam(): void;
  restoreBeam(): void;
  takeFinisher(): Flag;

  clearRoute(): void;
  addRouteStep(angle: number): void;
  addRouteHit(gate: number, time: number, stiffness: number, due: number): void;
  bendTail(firstStep: number): Flag;
  routeSteps(): number;
  routeHits(): number;
  routeAngle(step: number): number;
  routeGate(hit: number): number;
  routeTime(hit: number): number;
  routeStiffness(hit: number): number;
}

/** What the kernels call back. */
export interface Host {
  readonly isTimeUp: () => boolean;
  readonly random: Random;
}

let instance: Kernel | undefined;
let host: Host;

/** This thread's kernel, set up for `game`. Its memory is allocated once, and serves every game. */
export function openKernel(game: Game, newHost: Host): Kernel {
  host = newHost;
  instance ??= new WebAssembly.Instance(new WebAssembly.Module(readFileSync(builtFile("kernel.wasm"))), {
    host: { isTimeUp: () => host.isTimeUp(), random: () => host.random() },
  }).exports as unknown as Kernel;

  const { required, optional } = makeGates(game, aimRadius(game));
  for (const [index, { x, y, radius, points }] of [...required, ...optional].entries()) {
    instance.setGate(index, x, y, radius, points);
  }
  instance.setGateCounts(required.length, optional.length);
  instance.clearTables();
  return instance;
}
