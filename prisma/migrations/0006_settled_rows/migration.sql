-- Results are kept in one tree in place of four, which makes them several times quicker to store.
CREATE TABLE "new_Result" (
    "contestId" INTEGER NOT NULL,
    "gameId" INTEGER NOT NULL,
    "player" TEXT NOT NULL,
    "rank" INTEGER NOT NULL,
    "score" INTEGER NOT NULL,

    PRIMARY KEY ("contestId", "gameId", "player"),
    CONSTRAINT "Result_contestId_gameId_fkey" FOREIGN KEY ("contestId", "gameId") REFERENCES "Game" ("contestId", "id") ON DELETE CASCADE ON UPDATE CASCADE
) WITHOUT ROWID;
INSERT INTO "new_Result" SELECT "contestId", "gameId", "player", "rank", "score" FROM "Result" ORDER BY 1, 2, 3;
DROP TABLE "Result";
ALTER TABLE "new_Result" RENAME TO "Result";

-- A practice contest was known only by its name.
ALTER TABLE "Contest" ADD COLUMN "isPractice" BOOLEAN NOT NULL DEFAULT false;
UPDATE "Contest" SET "isPractice" = true WHERE "source" = 'live' AND "name" GLOB 'Practice, [0-9]*';

-- A contest has ended once the bot has opened another on the same server. A simulation of 0.1.0 did not store its end.
UPDATE "Contest" SET "finalGameId" = (SELECT coalesce(max("id"), 0) FROM "Game" WHERE "contestId" = "Contest"."id")
WHERE ("source" = 'simulated' AND "finalGameId" IS NULL) OR ("source" = 'live' AND "fingerprint" IS NULL AND EXISTS (
    SELECT 1 FROM "Contest" AS "later"
    WHERE "later"."id" > "Contest"."id" AND "later"."server" IS "Contest"."server" AND "later"."source" = 'live' AND "later"."fingerprint" IS NULL
));

-- The bot keeps its own status, and the team's choice of planners, which lasts for one contest.
DROP TABLE "Heartbeat";
DROP TABLE "Orders";

-- 0.1.0 had a planner's budget in its label, as in `raceline:seconds=1,threads=2`, a program's in the run's settings, and a
-- stored side's nowhere. CAST reads the number at the start of a text.
UPDATE "Run" SET "setups" = (
    SELECT json_group_array(json_object(
        'seconds', CASE WHEN "isStored" THEN NULL WHEN "isBuiltIn" THEN CAST(substr("label", instr("label", ':seconds=') + 9) AS REAL) ELSE "settings" ->> 'seconds' END,
        'threads', CASE WHEN "isStored" THEN NULL WHEN "isBuiltIn" THEN CAST(substr("label", instr("label", ',threads=') + 9) AS INTEGER) ELSE "settings" ->> 'threads' END,
        'build', iif("isBuiltIn" AND NOT "isStored", "version", NULL),
        'files', json('{}')
    ))
    FROM (
        SELECT "value" AS "label", "value" GLOB 'run:*' AS "isStored",
            substr("value", instr("value", ':')) GLOB ':seconds=*,threads=[0-9]*' AND "value" NOT GLOB 'cmd:*' AND "value" NOT GLOB 'text:*' AS "isBuiltIn"
        FROM json_each("sides") ORDER BY "key"
    )
) WHERE "setups" IS NULL;

-- 0.1.0 stored a simulation's warnings, dated by its virtual clock. No page has shown them since.
DELETE FROM "Incident" WHERE "kind" = 'simulated';

ALTER TABLE "Submission" ADD COLUMN "answerTime" REAL;
ALTER TABLE "Run" ADD COLUMN "aliveAt" REAL;
ALTER TABLE "Run" ADD COLUMN "warning" TEXT;
ALTER TABLE "Run" ADD COLUMN "contest" TEXT;
ALTER TABLE "RunGame" ADD COLUMN "played" TEXT;

-- A run that can be continued is now found by its content, from which these hashes were made.
DROP INDEX "Run_key_idx";
ALTER TABLE "Run" DROP COLUMN "key";
ALTER TABLE "Run" DROP COLUMN "commandKey";
