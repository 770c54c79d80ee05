import {
  type Database,
  type GameChange,
  type GameKey,
  reviseContest,
  type SentPlan,
  saveGame,
  savePlannerScores,
  saveSubmission,
} from "@slalom/db";
import type { WireGame, WirePoint } from "@slalom/sim";
import { lastPointStep, type PlannerResult, parseProgram } from "@slalom/solver";
import type { GameEvents } from "../play/events";
import type { ContestHandle } from "./contest-tracker";
import type { Write, WriteQueue } from "./write-queue";

export interface NewGameRecord {
  readonly gameId: number;
  readonly contest: Promise<ContestHandle>;
  /** What the game's first state showed. */
  readonly opening: GameChange;
  /** The one that `opening.seenStartAt` was worked out with. */
  readonly timeScale: number;
  /** Told when the game's row exists, and when the game has ended and all its records are written. */
  readonly onStored: (key: GameKey) => void;
  readonly onEnded: (key: GameKey) => void;
}

/** Turns one game's events into writes. They are queued in order, as soon as the game's contest is decided. */
export class GameRecorder implements GameEvents {
  constructor(
    private readonly writes: WriteQueue,
    private readonly record: NewGameRecord,
  ) {
    const store = async (db: Database, key: GameKey): Promise<void> => {
      await saveGame(db, key, record.opening);
      await reviseContest(db, key.contestId, { timeScale: record.timeScale });
      record.onStored(key);
    };
    this.push(store, { isRequired: true });
  }

  targetPlaced(ownOptional: WirePoint): void {
    this.push((db, key) => saveGame(db, key, { ownOptional }));
  }

  targetsRevealed(targets: WireGame): void {
    this.push((db, key) => saveGame(db, key, { targets, isRevealed: true }));
  }

  planFound(draft: readonly string[]): void {
    this.push((db, key) => saveGame(db, key, { draft }), { key: "draft" });
  }

  planSent(sent: SentPlan): void {
    this.push((db, key) => saveSubmission(db, key, sent), { key: sent.id });
  }

  plannersDone(results: readonly PlannerResult[]): void {
    if (results.length < 2 && !results.some(({ planner }) => parseProgram(planner))) return;
    const scores = results.map(({ planner, version, best, failure, stderr }) => ({
      ...{ planner, version, stderr },
      score: best?.score ?? null,
      lastPointStep: best && lastPointStep(best),
      failure: failure?.detail ?? null,
    }));
    this.push((db, key) => savePlannerScores(db, key, scores));
  }

  ended(): void {
    this.push(async (_, key) => this.record.onEnded(key));
  }

  endedContest(): void {
    this.push((db, key) => reviseContest(db, key.contestId, { finalGameId: key.gameId }));
  }

  private push(write: (db: Database, key: GameKey) => Promise<void>, options?: Omit<Write, "run">): void {
    const { gameId, contest } = this.record;
    void contest.then((handle) =>
      this.writes.push({ ...options, run: async (db) => handle.id && write(db, { contestId: handle.id, gameId }) }),
    );
  }
}
