/** What play reports. It hands these over and never waits for an answer, so no database can delay a plan. */
import type { SentPlan } from "@slalom/db";
import type { Reply } from "@slalom/protocol";
import type { WireGame, WirePoint } from "@slalom/sim";
import type { PlannerResult, PolicyName } from "@slalom/solver";

export interface Strategy {
  /** Built-in planners and programs, which run side by side. */
  readonly planners: readonly string[];
  readonly policy: PolicyName;
}

export interface PlayEvents {
  /** What the bot is doing, in a few words. */
  activityChanged(activity: string): void;
  /** With the first state seen of a game, which may already be over. The strategy is null while the bot is paused. */
  gameSeen(first: Reply<"state">, strategy: Strategy | null): GameEvents;
  /** From a bot that only watches. `isRecent` where the game has ended in the last few seconds. */
  gameListed(gameId: number, isRecent: boolean): void;
}

export interface GameEvents {
  targetPlaced(target: WirePoint): void;
  targetsRevealed(targets: WireGame): void;
  /** Our best plan so far. */
  planFound(plan: readonly string[]): void;
  /** Once as it is sent, and again with the answer. */
  planSent(sent: SentPlan): void;
  /** What each planner made of the revealed targets. */
  plannersDone(results: readonly PlannerResult[]): void;
  /** The server should list its result by now. */
  ended(): void;
  /** No game has followed it. */
  endedContest(): void;
}
