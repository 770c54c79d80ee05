/** Copies plans from the server: the best few after each game, for the recorder, and any others for `slalom fetch`. */
import { isDeepStrictEqual } from "node:util";
import {
  type Database,
  findContest,
  findGame,
  type GameRecord,
  reviseContest,
  saveGame,
  saveRivalPlan,
  saveSubmittedPlan,
} from "@slalom/db";
import { type Body, CallError, type GameClient, NO_PLAYERS_STATUS } from "@slalom/protocol";
import { InputError } from "@slalom/runtime";
import { targetsDiffer } from "../connection/same-run";
import type { SyncOptions } from "./sync-options";

/** Only one plan can be fetched each second, and a team's own bot may send nearly as many. */
const RECORDED = { rivals: 3, ours: 10 };
/** The answer for a plan that the server lacks, and for a user id that a URL's path cannot hold, such as `a/b` or `..`. */
const NOT_FOUND = 404;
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

/** Returns whether the plan was stored. Another score or other targets would be those of another run of the server. */
async function storePlan(db: Database, game: GameRecord, plan: MissingPlan, body: Body<"result">): Promise<boolean> {
  if (targetsDiffer(game.targets, body.state) || body.result.at(-1)?.score !== plan.score) return false;
  const key = { contestId: game.contestId, gameId: game.id };
  await saveGame(db, key, { targets: body.state, isRevealed: true });
  if (plan.submissionId) await saveSubmittedPlan(db, plan.submissionId, body.plan);
  else await saveRivalPlan(db, key, plan.player, body.plan);
  return true;
}

const isAbsent = ({ status, code }: CallError): boolean => status === NOT_FOUND && code !== "invalid-token";

/** Returns whether the game needs nothing more. */
export async function fetchPlans({ contestId, db, server, signal }: SyncOptions, gameId: number): Promise<boolean> {
  const game = await findGame(db, contestId, gameId);
  if (!game) return true;
  for (const plan of listMissingPlans(game, (await findContest(db, contestId))?.player ?? null)) {
    const body = await server.ask("result", [gameId, plan.player, plan.timestamp], signal, {
      expectedStatus: NOT_FOUND,
    });
    if (!(body instanceof CallError)) await storePlan(db, game, plan, body);
    else if (!isAbsent(body)) return false;
  }
  await saveGame(db, { contestId, gameId }, { isDetailed: true });
  await reviseContest(db, contestId);
  return true;
}

/** Returns how many of the plans were stored. Throws if the server's ranking of the game is not the stored one. */
export async function fetchOnRequest(
  db: Database,
  client: GameClient,
  game: GameRecord,
  plans: readonly MissingPlan[],
): Promise<number> {
  const ranking = (await askAgain(() => client.game(game.id)))?.ranking;
  const stored = game.results.map(({ player, rank, score }) => ({ user_id: player, rank, score }));
  const mismatch = new InputError(
    `the server no longer has this contest: its game ${game.id} is missing or another one`,
  );
  if (!isDeepStrictEqual(ranking, stored)) throw mismatch;
  let numStored = 0;
  for (const plan of plans) {
    const body = await askAgain(() => client.result(game.id, plan.player, plan.timestamp));
    if (body && !(await storePlan(db, game, plan, body))) throw mismatch;
    if (body) numStored++;
  }
  await reviseContest(db, game.contestId);
  return numStored;
}

/** Undefined where the server lacks what is asked for. A running bot may take our turn at the rate limiter, so we try again. */
async function askAgain<T>(call: () => Promise<{ body: T }>): Promise<T | undefined> {
  for (let attempt = 1; ; attempt++) {
    try {
      return (await call()).body;
    } catch (error) {
      if (!(error instanceof CallError) || error.code === "invalid-token") throw error;
      if (isAbsent(error) || (attempt === ATTEMPTS && error.status === NO_PLAYERS_STATUS)) return undefined;
      if (attempt === ATTEMPTS) throw error;
    }
  }
}
