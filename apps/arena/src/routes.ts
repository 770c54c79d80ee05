import { type ApiRoute, type Body, makeRankingBody, makeStepBody, RATE_LIMIT_MS } from "@slalom/protocol";
import { evaluate, PLAN_LENGTH, parseGame } from "@slalom/sim";
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import { makeApiDocs } from "./api-docs";
import type { ArenaContext, Handler } from "./context";
import { makeErrorReply } from "./error-reply";
import type { ArenaGame } from "./game";
import { readEval, readInteger, readOptional, readPlan } from "./requests";
import { makeNotFoundReply, viewGame, viewResult, viewState } from "./views";

/** Three times the largest legal request: an `eval` with every number at 100 characters. */
const MAX_BODY_BYTES = 128 * 1024;

const limitBody = bodyLimit({
  maxSize: MAX_BODY_BYTES,
  onError: () => makeErrorReply(413, `the body is over ${MAX_BODY_BYTES} bytes`).getResponse(),
});

/** The eight routes. Each checks in the official order: the request, the token, the rate limiter, then the game. */
export function makeRoutes({ contest, players, clock, timestamp, swaggerFolder }: ArenaContext): Handler {
  const admittedAt = new Map<string, number>();
  const identify = (token: string): string => {
    const player = players.get(token);
    if (player === undefined) throw makeErrorReply(404, "invalid token");
    return player;
  };
  /** Each player has one slot on each route. An early call is held until the slot frees, and then races any others held. */
  const admit = async (token: string, route: ApiRoute): Promise<{ player: string; now: number }> => {
    const player = identify(token);
    const slot = `${route} ${player}`;
    const previous = admittedAt.get(slot);
    if (previous !== undefined) await clock.sleepUntil(previous + RATE_LIMIT_MS * contest.options.timeScale);
    if (admittedAt.get(slot) !== previous) throw makeErrorReply(400, "error_time_limit");
    admittedAt.set(slot, clock.now());
    const now = timestamp();
    contest.advance(now);
    return { player, now };
  };
  const requireGame = (): ArenaGame => {
    const game = contest.games.at(-1);
    if (!game) throw makeErrorReply(404, "game not found");
    return game;
  };

  const app = new Hono().basePath("/api");
  // Hono's check opens the body as a web stream, which is slow. A body that declares a legal length can skip it.
  app.post("*", (c, next) => (Number(c.req.header("content-length")) <= MAX_BODY_BYTES ? next() : limitBody(c, next)));

  app.get("/health", (c) => c.json({ status: "OK" }));
  app.route("/", makeApiDocs(swaggerFolder));
  app.get("/state/:token", async (c) => {
    const { player, now } = await admit(c.req.param("token"), "state");
    return c.json(viewState(requireGame(), player, now));
  });
  app.post("/optional/:token/:game", async (c) => {
    const gameId = readInteger("game_id", c.req.param("game"));
    const target = await readOptional(c.req.raw);
    const { player, now } = await admit(c.req.param("token"), "optional");
    requireGame();
    return c.json({ status: contest.submitOptional(player, gameId, target, now) } satisfies Body<"optional">);
  });
  app.post("/plan/:token/:game", async (c) => {
    const gameId = readInteger("game_id", c.req.param("game"));
    const plan = await readPlan(c.req.raw);
    const { player, now } = await admit(c.req.param("token"), "plan");
    const game = requireGame();
    if (plan.length < PLAN_LENGTH) throw makeErrorReply(404, "invalid plan length");
    const result = contest.submitPlan(player, gameId, plan, now)?.steps.map(makeStepBody) ?? [];
    const status = result.length > 0;
    return c.json({ status, result, is_set_optional: status && game.isRevealed } satisfies Body<"plan">);
  });
  app.post("/eval/:token", async (c) => {
    const request = await readEval(c.req.raw);
    await admit(c.req.param("token"), "eval");
    const { steps } = evaluate(parseGame(request), request.plan.map(Number));
    return c.json({ result: steps.map(makeStepBody) } satisfies Body<"eval">);
  });
  app.get("/ranking/:token", async (c) => {
    await admit(c.req.param("token"), "ranking");
    return c.json(makeRankingBody(contest.lastEnded(), contest.standings));
  });
  app.get("/history/:token", async (c) => {
    const { player } = await admit(c.req.param("token"), "history");
    const history = contest
      .listHistory(player)
      .map(([game_id, start_at, rank, score]) => ({ game_id, start_at, rank, score }));
    return c.json({ history: history.reverse() } satisfies Body<"history">);
  });
  app.get("/game/:token/:game", async (c) => {
    const gameId = readInteger("game_id", c.req.param("game"));
    const { player } = await admit(c.req.param("token"), "game");
    return c.json(viewGame(contest.find(gameId, player), player));
  });
  app.get("/result/:token/:game/:user/:timestamp", async (c) => {
    const { token, game, user, timestamp } = c.req.param();
    const gameId = readInteger("game_id", game);
    const submittedAt = readInteger("submit_at", timestamp);
    if (identify(token) !== user && submittedAt !== 0) throw makeNotFoundReply();
    await admit(token, "result");
    return c.json(viewResult(contest.find(gameId, user), user, submittedAt));
  });

  const isRoute = (path: string): boolean =>
    ["GET", "POST"].some((method) =>
      app.router.match(method, path)[0].some(([[, route]]) => !route.path.endsWith("*")),
    );
  app.notFound((c) => {
    const trimmed = c.req.path.replace(/\/$/, "");
    if (!isRoute(trimmed)) return makeErrorReply(404, "Not Found").getResponse();
    if (trimmed === c.req.path) return makeErrorReply(405, "Method Not Allowed").getResponse();
    return c.redirect(new URL(c.req.url).pathname.slice(0, -1), 307);
  });
  app.onError((error, c) => {
    if (error instanceof HTTPException) return error.getResponse();
    // A sender that hangs up in mid-body is not our error.
    if (!c.req.raw.signal.aborted) console.error(error);
    return c.text("Internal Server Error", 500);
  });
  return (request) => app.fetch(request);
}
