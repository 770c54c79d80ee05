-- CreateTable
CREATE TABLE "Contest" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "name" TEXT NOT NULL,
    "source" TEXT NOT NULL,
    "createdAt" REAL NOT NULL,
    "server" TEXT,
    "player" TEXT,
    "timeScale" REAL NOT NULL DEFAULT 1,
    "fingerprint" TEXT,
    "discrepancy" TEXT,
    "revision" INTEGER NOT NULL DEFAULT 0
);

-- CreateTable
CREATE TABLE "Game" (
    "contestId" INTEGER NOT NULL,
    "id" INTEGER NOT NULL,
    "targets" TEXT,
    "isRevealed" BOOLEAN NOT NULL DEFAULT false,
    "ownOptional" TEXT,
    "seenStartAt" REAL,
    "startAt" REAL,
    "isRanked" BOOLEAN NOT NULL DEFAULT false,
    "isDetailed" BOOLEAN NOT NULL DEFAULT false,
    "draft" TEXT,
    "note" TEXT NOT NULL DEFAULT '',

    PRIMARY KEY ("contestId", "id"),
    CONSTRAINT "Game_contestId_fkey" FOREIGN KEY ("contestId") REFERENCES "Contest" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Submission" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "contestId" INTEGER NOT NULL,
    "gameId" INTEGER NOT NULL,
    "planner" TEXT,
    "version" TEXT,
    "seed" INTEGER,
    "foundTime" REAL,
    "sentTime" REAL NOT NULL,
    "isRevealed" BOOLEAN NOT NULL,
    "score" INTEGER,
    "answer" TEXT NOT NULL,
    "error" TEXT,
    "serverScore" INTEGER,
    "isDisputed" BOOLEAN NOT NULL DEFAULT false,
    "stampedAt" REAL,
    "margin" REAL,
    "isBest" BOOLEAN NOT NULL DEFAULT false,
    "plan" TEXT,
    CONSTRAINT "Submission_contestId_gameId_fkey" FOREIGN KEY ("contestId", "gameId") REFERENCES "Game" ("contestId", "id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Result" (
    "contestId" INTEGER NOT NULL,
    "gameId" INTEGER NOT NULL,
    "player" TEXT NOT NULL,
    "rank" INTEGER NOT NULL,
    "score" INTEGER NOT NULL,
    "total" BIGINT NOT NULL,

    PRIMARY KEY ("contestId", "gameId", "player"),
    CONSTRAINT "Result_contestId_gameId_fkey" FOREIGN KEY ("contestId", "gameId") REFERENCES "Game" ("contestId", "id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "RivalPlan" (
    "contestId" INTEGER NOT NULL,
    "gameId" INTEGER NOT NULL,
    "player" TEXT NOT NULL,
    "plan" TEXT NOT NULL,

    PRIMARY KEY ("contestId", "gameId", "player"),
    CONSTRAINT "RivalPlan_contestId_gameId_fkey" FOREIGN KEY ("contestId", "gameId") REFERENCES "Game" ("contestId", "id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Heartbeat" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "at" REAL NOT NULL,
    "activity" TEXT NOT NULL,
    "isStopped" BOOLEAN NOT NULL,
    "planner" TEXT NOT NULL,
    "policy" TEXT NOT NULL,
    "latency" REAL,
    "backlog" INTEGER NOT NULL
);

-- CreateTable
CREATE TABLE "Orders" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "isPaused" BOOLEAN NOT NULL DEFAULT false,
    "planner" TEXT,
    "policy" TEXT
);

-- CreateTable
CREATE TABLE "Incident" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "at" REAL NOT NULL,
    "message" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "Run" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "kind" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "sides" TEXT NOT NULL,
    "settings" TEXT NOT NULL,
    "version" TEXT NOT NULL,
    "machine" TEXT NOT NULL,
    "createdAt" REAL NOT NULL,
    "updatedAt" REAL NOT NULL,
    "isFinished" BOOLEAN NOT NULL DEFAULT false
);

-- CreateTable
CREATE TABLE "RunGame" (
    "runId" INTEGER NOT NULL,
    "index" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "family" TEXT NOT NULL,
    "seed" INTEGER NOT NULL,
    "par" INTEGER,
    "key" TEXT NOT NULL,
    "targets" TEXT NOT NULL,

    PRIMARY KEY ("runId", "index"),
    CONSTRAINT "RunGame_runId_fkey" FOREIGN KEY ("runId") REFERENCES "Run" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Trial" (
    "runId" INTEGER NOT NULL,
    "index" INTEGER NOT NULL,
    "side" INTEGER NOT NULL,
    "score" INTEGER NOT NULL,
    "pointSteps" TEXT NOT NULL,
    "fault" TEXT,
    "detail" TEXT,
    "measurement" TEXT,
    "machine" TEXT NOT NULL,
    "plan" TEXT,

    PRIMARY KEY ("runId", "index", "side"),
    CONSTRAINT "Trial_runId_index_fkey" FOREIGN KEY ("runId", "index") REFERENCES "RunGame" ("runId", "index") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE UNIQUE INDEX "Contest_fingerprint_key" ON "Contest"("fingerprint");

-- CreateIndex
CREATE INDEX "Submission_contestId_gameId_idx" ON "Submission"("contestId", "gameId");

-- CreateIndex
CREATE INDEX "Result_contestId_player_gameId_rank_idx" ON "Result"("contestId", "player", "gameId", "rank");

-- CreateIndex
CREATE INDEX "Result_contestId_rank_idx" ON "Result"("contestId", "rank");

-- CreateIndex
CREATE INDEX "Run_key_idx" ON "Run"("key");
