/** Loads the WebAssembly kernels of `kernel/`, where each of these functions is documented. */
import { readFileSync } from "node:fs";
import type { Random } from "@slalom/sim";
import { builtFile } from "../built-file";
import type { Gates } from "./gates";

/** A table's reach at which every optional gate may be taken on the way to any required one. */
export const FULL_REACH = 10;
/** The directions from which a full table probes each gate. */
export const DIRECTIONS = 4;

/** WebAssembly's booleans. */
type Flag = 0 | 1;

export interface Kernel {
  setGate(gate: number, x: number, y: number, radius: number, points: number): void;
  setGateCounts(required: number, optional: number): void;
  lapPoints(): number;

  clearTables(): void;
  refinePlainTable(reach: number, numDirections: number, firstDirection: number): Flag;
  drawNoise(noise: number, lastLegNoise: number): void;
  penaliseLeg(from: number, to: number, penalty: number): void;
  fillVariant(reach: number, numDirections: number, firstDirection: number, greed: number): Flag;
  muteNoise(isMuted: boolean): void;
  forgetEndings(reach: number): void;
  splinePace(): number;
  estimateScore(numSteps: number): number;

  clearBeam(): void;
  startAtOrigin(): void;
  startOnRoute(): void;
  startInLap(nextGate: number, duration: number): void;
  startLap(goal: number, numTables: number): void;
  runLayer(width: number, retryHandicap: number, phase: number): number;
  numWaiting(): number;
  leaderPoints(): number;
  leaderTime(): number;
  saveBeam(): void;
  restoreBeam(): void;
  takeFinisher(): Flag;
  takeWaiting(): Flag;

  clearRoute(): void;
  addRouteStep(angle: number): void;
  addRouteHit(gate: number, time: number, stiffness: number, due: number): void;
  routeSteps(): number;
  routeHits(): number;
  routeAngle(step: number): number;
  routeGate(hit: number): number;
  routeTime(hit: number): number;
  routeStiffness(hit: number): number;
  lapEndValue(hit: number): number;

  setDueMargin(margin: number): void;
  bendTail(firstStep: number, graze: number, tuningRounds: number): Flag;
  keepAsDonor(): void;
  appendDonor(hit: number, isEnding: boolean, limit: number): Flag;

  setWideProbes(firstDirection: number): void;
  weighLeg(from: number, to: number, meanWeight: number, alpha: number, beta: number, gamma: number): void;
  iterate(reach: number, reward: number, mayStop: boolean): Flag;
  startWalk(isAtOrigin: boolean, vx: number, vy: number): void;
  stepWalk(noise: number): number;
  walkDuration(): number;
  walkCost(): number;
}

/** What the kernels call back. */
export interface Host {
  readonly isTimeUp: () => boolean;
  readonly random: Random;
}

let instance: Kernel | undefined;
let host: Host;

/** This thread's kernel, set up for a game's gates. Its memory is allocated once, and serves every game. */
export function openKernel({ required, optional }: Gates, newHost: Host): Kernel {
  host = newHost;
  instance ??= new WebAssembly.Instance(new WebAssembly.Module(readFileSync(builtFile("kernel.wasm"))), {
    host: { isTimeUp: () => host.isTimeUp(), random: () => host.random() },
  }).exports as unknown as Kernel;

  for (const [index, { x, y, radius, points }] of [...required, ...optional].entries()) {
    instance.setGate(index, x, y, radius, points);
  }
  instance.setGateCounts(required.length, optional.length);
  instance.clearTables();
  return instance;
}
