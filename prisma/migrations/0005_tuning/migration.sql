-- CreateTable
CREATE TABLE "Candidate" (
    "runId" INTEGER NOT NULL,
    "side" INTEGER NOT NULL,
    "planner" TEXT NOT NULL,
    "values" TEXT NOT NULL,
    "isStart" BOOLEAN NOT NULL,

    PRIMARY KEY ("runId", "side"),
    CONSTRAINT "Candidate_runId_fkey" FOREIGN KEY ("runId") REFERENCES "Run" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
