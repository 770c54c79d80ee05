import { type Contest, createContest, findGame, latestContestOn, listGameMarks } from "@slalom/db";
import { CallError } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import type { Context } from "./context";
import { followsOn, type Sighting, sharesHistory } from "./same-run";

/** With no history after this many calls, a doubtful run is taken for a new one: two contests beat a mixed one. */
const HISTORY_ATTEMPTS = 8;

/**
 * Finds or makes the contest of a game, sighted by the wall clock. `isInSequence` says that by the monotonic clock it
 * follows on from a game that this process has filed.
 */
export async function chooseContest(context: Context, sighting: Sighting, isInSequence: boolean): Promise<number> {
  const { db, server, clock, journal } = context;
  const known = await latestContestOn(db, server.client.server);
  if (known && (isInSequence || (await isStillRunning(context, known, sighting)))) return known.id;

  const createdAt = clock.wall();
  const started = new Date(createdAt).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });
  const name = `${new URL(server.client.server).host}, ${started}`;
  const { id } = await createContest(db, { name, source: "live", server: server.client.server, createdAt });
  journal.log(`opened contest ${id} for this run of the server`);
  return id;
}

async function isStillRunning({ db, server }: Context, contest: Contest, sighting: Sighting): Promise<boolean> {
  const last = await findGame(db, contest.id);
  if (!last) return true;
  const deadline = last.seenStartAt === null ? undefined : last.seenStartAt + TIMELINE.deadline * contest.timeScale;
  const verdict = followsOn({ gameId: last.id, targets: last.targets, deadline }, sighting, server.link.timeScale);
  if (verdict === "yes" || verdict === "no") return verdict === "yes";

  const marks = await listGameMarks(db, contest.id);
  if (marks.every(({ startAt }) => startAt === null)) return verdict === "likely";
  const reply = await server.callWhenCalm("history", (client, options) => client.history(options), HISTORY_ATTEMPTS);
  return reply instanceof CallError ? verdict === "likely" : sharesHistory(marks, reply.body.history) === true;
}
