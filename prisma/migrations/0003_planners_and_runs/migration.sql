CREATE TABLE "PlannerScore" (
    "contestId" INTEGER NOT NULL,
    "gameId" INTEGER NOT NULL,
    "planner" TEXT NOT NULL,
    "version" TEXT NOT NULL,
    "score" INTEGER,
    "lastPointStep" INTEGER,
    "failure" TEXT,
    "stderr" TEXT NOT NULL,

    PRIMARY KEY ("contestId", "gameId", "planner"),
    CONSTRAINT "PlannerScore_contestId_gameId_fkey" FOREIGN KEY ("contestId", "gameId") REFERENCES "Game" ("contestId", "id") ON DELETE CASCADE ON UPDATE CASCADE
);

ALTER TABLE "Heartbeat" ADD COLUMN "planners" TEXT;
ALTER TABLE "Run" ADD COLUMN "setups" TEXT;
ALTER TABLE "Run" ADD COLUMN "commandKey" TEXT;
ALTER TABLE "Run" ADD COLUMN "note" TEXT NOT NULL DEFAULT '';
ALTER TABLE "Contest" ADD COLUMN "finalGameId" INTEGER;
UPDATE "Incident" SET "kind" = 'simulated' WHERE "at" > 1000 * (strftime('%s', 'now') + 1);
