import {
  type Database,
  type GameChange,
  type GameKey,
  reviseContest,
  type SentPlan,
  saveGame,
  saveSubmission,
} from "@slalom/db";
import type { Context } from "./context";

export interface Filing {
  /** What the game's first state showed. */
  readonly opening: GameChange;
  readonly gameId: number;
  /** The one that `opening.seenStartAt` was worked out with. */
  readonly timeScale: number;
  readonly findContest: () => Promise<number>;
  readonly onFiled: (contestId: number) => void;
}

/** One game's record. Its contest is settled in the background, so that play never waits for the database. */
export class GameLog {
  private key: GameKey | undefined;

  constructor(
    private readonly context: Context,
    { opening, gameId, timeScale, findContest, onFiled }: Filing,
  ) {
    context.writes.push({
      isVital: true,
      run: async (db) => {
        this.key ??= { contestId: await findContest(), gameId };
        await saveGame(db, this.key, opening);
        await reviseContest(db, this.key.contestId, { timeScale });
        onFiled(this.key.contestId);
      },
    });
  }

  change(change: GameChange): void {
    this.push((db, key) => saveGame(db, key, change));
  }

  /** Only the latest draft matters, so one that still waits is replaced. */
  draft(plan: readonly string[]): void {
    this.push((db, key) => saveGame(db, key, { draft: plan }), "draft");
  }

  submission(sent: SentPlan): void {
    this.push((db, key) => saveSubmission(db, key, sent), sent.id);
  }

  private push(write: (db: Database, key: GameKey) => Promise<void>, key?: string): void {
    this.context.writes.push({ key, run: async (db) => this.key && write(db, this.key) });
  }
}
