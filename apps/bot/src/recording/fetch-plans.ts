/** Copies plans from the server: the best few after each game, for the recorder, and any others for `slalom fetch`. */
import type { GameRecord } from "@slalom/db";
import { findContest, findGame, reviseContest, saveGame, saveRivalPlan, saveSubmittedPlan } from "@slalom/db";
import { CallError, type GameClient, NO_PLAYERS_STATUS } from "@slalom/protocol";
import { InputError, systemClock } from "@slalom/runtime";
import { targetsDiffer } from "../connection/same-run";
import { ServerConnection } from "../connection/server-connection";
import { hasRanking } from "./choose-contest";
import type { Recording } from "./recording";

/** Only one plan can be fetched each second, and a team's own bot may send nearly as many. */
const RECORDED = { rivals: 3, ours: 10 };
/** The answer for a plan that the server lacks, and for a user id that a URL's path cannot hold, such as `a/b` or `..`. */
const NOT_FOUND = 404;
/** A running bot may take our turn at the rate limiter. */
const ATTEMPTS = 5;

interface MissingPlan {
  readonly player: string;
  readonly score: number | null;
  /** 0 asks for the player's best plan. */
  readonly timestamp: number;
  readonly submissionId?: string;
}

/** The best plans of the top rivals, and our plans that only the server has, with the one that counted first. */
export function listMissingPlans(game: GameRecord, us: string | null, most = RECORDED): MissingPlan[] {
  const rivals = game.results.filter(({ player }) => player !== us).slice(0, most.rivals);
  const ours = game.submissions.toSorted((a, b) => Number(b.isBest) - Number(a.isBest) || b.sentTime - a.sentTime);
  return [
    ...rivals
      .filter(({ player }) => !game.isRevealed || !game.rivalPlans.some((known) => known.player === player))
      .map(({ player, score }) => ({ player, score, timestamp: 0 })),
    // Each reply also carries the targets, so a game that lacks them is worth asking for a plan that we have.
    ...ours
      .slice(0, most.ours)
      .flatMap(({ id, plan, stampedAt, serverScore, isBest }) =>
        us !== null && (plan === null || (!game.isRevealed && isBest)) && stampedAt !== null
          ? [{ player: us, score: serverScore, timestamp: stampedAt, submissionId: id }]
          : [],
      ),
  ];
}

const isAbsent = ({ status, code }: CallError): boolean => status === NOT_FOUND && code !== "invalid-token";

/** Another score or other targets make a plan foreign: it is from another run of the server. */
async function copyPlan(
  { db, server, signal }: Pick<Recording, "db" | "server"> & { signal?: AbortSignal },
  game: GameRecord,
  { player, timestamp, score, submissionId }: MissingPlan,
): Promise<"stored" | "absent" | "foreign" | CallError> {
  const options = { attempts: ATTEMPTS, expectedStatus: NOT_FOUND };
  const body = await server.ask("result", [game.id, player, timestamp], signal, options);
  if (body instanceof CallError) return isAbsent(body) ? "absent" : body;
  if (targetsDiffer(game.targets, body.state) || body.result.at(-1)?.score !== score) return "foreign";
  const key = { contestId: game.contestId, gameId: game.id };
  await saveGame(db, key, { targets: body.state, isRevealed: true });
  await (submissionId ? saveSubmittedPlan(db, submissionId, body.plan) : saveRivalPlan(db, key, player, body.plan));
  return "stored";
}

/** Returns whether the game needs nothing more. */
export async function fetchPlans(recording: Recording, gameId: number): Promise<boolean> {
  const { contestId, db } = recording;
  const game = await findGame(db, contestId, gameId);
  if (!game) return true;
  for (const plan of listMissingPlans(game, (await findContest(db, contestId))?.player ?? null))
    if ((await copyPlan(recording, game, plan)) instanceof CallError) return false;
  await saveGame(db, { contestId, gameId }, { isDetailed: true });
  await reviseContest(db, contestId);
  return true;
}

/** Returns how many of the plans were stored. Throws if the server's ranking of the game is not the stored one. */
export async function fetchOnRequest(
  db: Recording["db"],
  client: GameClient,
  game: GameRecord,
  plans: readonly MissingPlan[],
): Promise<number> {
  const server = new ServerConnection(client, systemClock, { warn: () => {} });
  const mismatch = `the server no longer has this contest: its game ${game.id} is missing or another one`;
  const reply = await server.ask("game", [game.id], undefined, { attempts: ATTEMPTS });
  if (reply instanceof CallError && !isAbsent(reply) && reply.status !== NO_PLAYERS_STATUS) throw reply;
  if (reply instanceof CallError || !hasRanking(game, reply)) throw new InputError(mismatch);
  let numStored = 0;
  for (const plan of plans) {
    const outcome = await copyPlan({ db, server }, game, plan);
    if (outcome instanceof CallError && outcome.status !== NO_PLAYERS_STATUS) throw outcome;
    if (outcome === "foreign") throw new InputError(mismatch);
    if (outcome === "stored") numStored++;
  }
  await reviseContest(db, game.contestId);
  return numStored;
}
