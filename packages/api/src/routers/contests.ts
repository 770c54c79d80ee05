import {
  choosePlayer,
  countRankedGames,
  countResults,
  findHistoryStart,
  findPlayedContestId,
  listContests,
  listRecentGames,
  MAX_NAME_LENGTH,
  reviseContest,
} from "@slalom/db";
import * as z from "zod";
import { action, contestDependsOn, dependsOn, getContest, id, router } from "../trpc";

const RECENT_GAMES = 30;

export const contestsRouter = router({
  all: dependsOn("history").query(async ({ ctx: { db, dbFile } }) => {
    const playedId = await findPlayedContestId(db, dbFile);
    return (await listContests(db)).map((contest) => ({ ...contest, isPlaying: contest.id === playedId }));
  }),

  overview: contestDependsOn("history").query(async ({ ctx: { db, contest, getStandings } }) => ({
    ...(await getStandings(contest)),
    ...(await countResults(db, contest)),
    numGames: await countRankedGames(db, contest.id),
    recent: await listRecentGames(db, contest, RECENT_GAMES),
    historyStart: await findHistoryStart(db, contest.id),
  })),

  rename: action(z.object({ contestId: id, name: z.string().max(MAX_NAME_LENGTH) })).mutation(
    async ({ ctx: { db }, input }) =>
      reviseContest(db, (await getContest(db, input.contestId)).id, { name: input.name }),
  ),

  choosePlayer: action(z.object({ contestId: id, player: z.string() })).mutation(async ({ ctx: { db }, input }) =>
    choosePlayer(db, await getContest(db, input.contestId), input.player),
  ),
});
