-- Running totals overflowed 64 bits from about game 843. They are derived from the ranks, so nothing is lost by
-- dropping them, and the sums by period that replace them are worked out from the ranks again.
ALTER TABLE "Result" DROP COLUMN "total";
DROP INDEX "Result_contestId_rank_idx";
CREATE INDEX "Result_contestId_rank_gameId_idx" ON "Result"("contestId", "rank", "gameId");

CREATE TABLE "PeriodPoints" (
    "contestId" INTEGER NOT NULL,
    "player" TEXT NOT NULL,
    "period" INTEGER NOT NULL,
    "points" BIGINT NOT NULL,
    "lastGameId" INTEGER NOT NULL,
    "lastRank" INTEGER NOT NULL,

    PRIMARY KEY ("contestId", "player", "period"),
    CONSTRAINT "PeriodPoints_contestId_fkey" FOREIGN KEY ("contestId") REFERENCES "Contest" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- First place earns 4^15, each rank to the 16th three quarters of the one above, and rank N after that 3^15 * 15 / (N - 1).
WITH RECURSIVE "top" ("rank", "points") AS (
    SELECT 1, 1073741824 UNION ALL SELECT "rank" + 1, "points" / 4 * 3 FROM "top" WHERE "rank" < 16
)
INSERT INTO "PeriodPoints" ("contestId", "player", "period", "points", "lastGameId", "lastRank")
SELECT "contestId", "player", ("gameId" - 1) / 30,
    sum(coalesce("top"."points", 215233605 / ("Result"."rank" - 1))), max("gameId"), "Result"."rank"
FROM "Result" LEFT JOIN "top" USING ("rank")
GROUP BY 1, 2, 3;

CREATE TABLE "GapPoints" (
    "contestId" INTEGER NOT NULL,
    "firstGameId" INTEGER NOT NULL,
    "lastGameId" INTEGER NOT NULL,
    "player" TEXT NOT NULL,
    "place" INTEGER NOT NULL,
    "points" TEXT NOT NULL,

    PRIMARY KEY ("contestId", "firstGameId", "player"),
    CONSTRAINT "GapPoints_contestId_fkey" FOREIGN KEY ("contestId") REFERENCES "Contest" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

ALTER TABLE "Heartbeat" ADD COLUMN "pid" INTEGER;
ALTER TABLE "Heartbeat" ADD COLUMN "version" TEXT;
ALTER TABLE "Heartbeat" ADD COLUMN "contestId" INTEGER;
ALTER TABLE "Heartbeat" ADD COLUMN "stopReason" TEXT;
ALTER TABLE "Heartbeat" ADD COLUMN "writeError" TEXT;
ALTER TABLE "Heartbeat" ADD COLUMN "serverError" TEXT;
ALTER TABLE "Heartbeat" ADD COLUMN "missedGames" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "Incident" ADD COLUMN "kind" TEXT NOT NULL DEFAULT 'warning';
