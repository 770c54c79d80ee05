import { setMaxListeners } from "node:events";
import { type Database, latestContestOn } from "@slalom/db";
import { type Clock, type GameClient, type Reply, systemClock, withDeadline } from "@slalom/protocol";
import { makeRandom, TIMELINE } from "@slalom/sim";
import { DEFAULT_PLANNER, DEFAULT_POLICY, type Solver } from "@slalom/solver";
import { Calm } from "./calm";
import type { Context } from "./context";
import { Historian } from "./historian";
import { Journal } from "./journal";
import { awaitNextGame } from "./next-game";
import { type Choices, Orders } from "./orders";
import { playGame } from "./play-game";
import { openRound, type Round } from "./round";
import { Server } from "./server";
import { WriteQueue } from "./write-queue";

export interface BotOptions extends Partial<Choices> {
  readonly client: GameClient;
  /** Open it with no patience: a wait for its lock would block the bot's clock. */
  readonly db: Database;
  readonly solver: Solver;
  readonly seed: number;
  readonly log: (line: string) => void;
  /** Makes the bot send its best plan, store what it has, and return. */
  readonly signal: AbortSignal;
  readonly clock?: Clock;
  /** How many times faster than the official one the server runs, to go by until a state shows it. */
  readonly speed?: number;
  /** How long to plan the early fallback for. */
  readonly fallbackMs?: number;
  /** Makes it a rehearsal: the bot plays into this contest up to this game, takes no orders, and leaves no heartbeat. */
  readonly rehearsal?: { readonly contestId: number; readonly games: number };
}

export interface Bot {
  /** Settles when the bot has stopped. It rejects for a wrong token. */
  readonly done: Promise<void>;
  /** Logs a warning, and shows it on the dashboard. */
  warn(warning: string): void;
}

/** With few targets, the planner has found all that it will by then. */
const FALLBACK_MS = 500;
/** After a stop, a last plan may wait a second for its slot. The records get a moment more, and all ends within 2 s. */
const LAST_PLAN_MS = 1400;
const LAST_RECORDS_MS = 200;
/** The server lists a game about 30 ms after its deadline. */
const LISTING_LAG_MS = 60;

export function startBot(options: BotOptions): Bot {
  const { client, db, log, signal, clock = systemClock } = options;
  const [stopping, halting] = [new AbortController(), new AbortController()];
  setMaxListeners(0, stopping.signal, halting.signal);
  const stop = (): void => {
    stopping.abort();
    void clock.sleepUntil(clock.now() + LAST_PLAN_MS, halting.signal).then(() => halting.abort());
  };
  signal.addEventListener("abort", stop, { once: true });
  if (signal.aborted) stop();

  const calm = new Calm(clock, stopping.signal);
  const writes = new WriteQueue(db, clock, log, calm.wait);
  const journal = new Journal(log, clock, writes);
  const server = new Server(client, { clock, journal, calm, stop: stopping.signal });
  const context: Context = { clock, server, db, writes, journal, calm, stop: stopping.signal, halt: halting.signal };
  const orders = new Orders(context, {
    planner: options.planner ?? DEFAULT_PLANNER,
    policy: options.policy ?? DEFAULT_POLICY,
  });
  const historian = new Historian(context);

  const finish = async (): Promise<void> => {
    stopping.abort();
    halting.abort();
    if (!options.rehearsal) orders.beat(true);
    await withDeadline(clock, clock.now() + LAST_RECORDS_MS, undefined, async (late) => {
      late.addEventListener("abort", () => writes.giveUp());
      await historian.idle();
      await writes.flush();
    });
  };
  if (!options.rehearsal) void orders.beatUntilStopped();
  return {
    done: playContest(context, options, orders, historian).finally(finish),
    warn: (warning) => journal.warn(warning),
  };
}

async function playContest(context: Context, options: BotOptions, orders: Orders, historian: Historian): Promise<void> {
  const { clock, server, journal, db, stop } = context;
  const { solver, speed, rehearsal, fallbackMs = FALLBACK_MS } = options;
  const random = makeRandom(options.seed);
  // A state from after the reveal does not show how fast the timeline runs, so a restarted bot goes by its last contest.
  if (speed) server.expectSpeed(speed);
  else server.link.timeScale = (await latestContestOn(db, server.client.server).catch(() => null))?.timeScale ?? 1;

  let first = await awaitNextGame(context);
  if (first) journal.log(`joined at game ${first.body.game_id} on ${server.client.server}`);
  let round: Round | undefined;
  while (first) {
    round = openRound(context, first, {
      previous: round,
      contestId: rehearsal?.contestId,
      onFiled: (id) => historian.follow(id),
    });
    const { game_id: gameId, plan_time: timeLeft } = first.body;
    if (!rehearsal) await orders.read();

    let other: Reply<"state"> | undefined;
    if (orders.isPaused) {
      journal.announce("paused from the dashboard");
    } else if (timeLeft > 0) {
      journal.activity = `playing game ${gameId}`;
      if (!rehearsal) orders.beat(false);
      other = await playGame(context, { ...orders.choices, solver, random, fallbackMs }, round);
    }
    if (!other) {
      await clock.sleepUntil(round.timeline.latest(TIMELINE.deadline + LISTING_LAG_MS), stop);
      historian.catchUp(gameId);
    }
    if (rehearsal && gameId >= rehearsal.games) return historian.idle();
    first = other ?? (await awaitNextGame(context, round));
  }
}
