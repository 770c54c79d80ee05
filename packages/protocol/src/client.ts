import { type Clock, systemClock, withDeadline } from "@slalom/runtime";
import type { WireGame, WirePoint } from "@slalom/sim";
import pLimit, { type LimitFunction } from "p-limit";
import { describeRedirect, normaliseServer } from "./address";
import { CallError } from "./call-error";
import { readReply } from "./read-reply";
import { type ApiRoute, type Body, RATE_LIMIT_MS } from "./schemas";

export interface ClientOptions {
  /** With or without `/api`. */
  readonly server: string;
  readonly token: string;
  readonly clock?: Clock;
  /** Defaults to the global `fetch`. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface CallOptions {
  /** Milliseconds from sending, 5000 by default. Waiting for the route's slot does not count. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

export interface Reply<R extends ApiRoute> {
  readonly body: Body<R>;
  /** By the client's monotonic clock. The server's timestamp lies between the two. */
  readonly sentAt: number;
  readonly receivedAt: number;
}

const DEFAULT_TIMEOUT_MS = 5000;
/** A proxy that asks for a longer pause than this is asked again. */
const MAX_RETRY_AFTER_MS = 60_000;

/**
 * Calls the game server, one call at a time on each route and never faster than its rate limiter. So the server never
 * has to hold a call, which would count towards lateness. It does not retry. Failures throw a CallError.
 */
export class GameClient {
  readonly server: string;
  /** The pause on a route between a reply and the next call. Shorten it for an arena that runs fast. */
  interval = RATE_LIMIT_MS;
  readonly #token: string;
  readonly #clock: Clock;
  readonly #fetch: NonNullable<ClientOptions["fetch"]>;
  readonly #slots = new Map<ApiRoute, { inTurn: LimitFunction; answeredAt: number; retryAt: number }>();

  constructor({ server, token, clock = systemClock, fetch = globalThis.fetch }: ClientOptions) {
    this.server = normaliseServer(server);
    this.#token = token;
    this.#clock = clock;
    this.#fetch = fetch;
  }

  state(options?: CallOptions): Promise<Reply<"state">> {
    return this.#call("state", [], options);
  }

  optional(gameId: number, target: WirePoint, options?: CallOptions): Promise<Reply<"optional">> {
    return this.#call("optional", [gameId], options, target);
  }

  plan(gameId: number, angles: readonly string[], options?: CallOptions): Promise<Reply<"plan">> {
    return this.#call("plan", [gameId], options, angles);
  }

  eval(game: WireGame, angles: readonly string[], options?: CallOptions): Promise<Reply<"eval">> {
    const { checkpoint_size, required, optional } = game;
    return this.#call("eval", [], options, { checkpoint_size, required, optional, plan: angles });
  }

  ranking(options?: CallOptions): Promise<Reply<"ranking">> {
    return this.#call("ranking", [], options);
  }

  history(options?: CallOptions): Promise<Reply<"history">> {
    return this.#call("history", [], options);
  }

  game(gameId: number, options?: CallOptions): Promise<Reply<"game">> {
    return this.#call("game", [gameId], options);
  }

  /** A `timestamp` of 0 selects the player's best plan. */
  result(gameId: number, player: string, timestamp: number, options?: CallOptions): Promise<Reply<"result">> {
    return this.#call("result", [gameId, player, timestamp], options);
  }

  /** When a call on an idle route would be sent. */
  readyAt(route: ApiRoute): number {
    const slot = this.#slots.get(route);
    return slot ? Math.max(slot.answeredAt + this.interval, slot.retryAt) : -Infinity;
  }

  #call<R extends ApiRoute>(route: R, path: unknown[], options: CallOptions = {}, body?: unknown): Promise<Reply<R>> {
    const { timeout = DEFAULT_TIMEOUT_MS, signal } = options;
    const slot = this.#slots.get(route) ?? { inTurn: pLimit(1), answeredAt: -Infinity, retryAt: -Infinity };
    this.#slots.set(route, slot);
    const segments = [route, this.#token, ...path].map((each) => encodeURIComponent(String(each).toWellFormed()));
    const post = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
    // A redirect would take the token to another host.
    const init = { ...(body === undefined ? {} : post), redirect: "manual" } as const;

    return slot.inTurn(async () => {
      await this.#clock.sleepUntil(this.readyAt(route), signal);
      if (signal?.aborted) throw new CallError("cancelled", `${route} was cancelled`);
      const sentAt = this.#clock.now();
      return withDeadline(this.#clock, sentAt + timeout, signal, async (scope) => {
        try {
          const response = await this.#fetch(`${this.server}/api/${segments.join("/")}`, { ...init, signal: scope });
          const receivedAt = this.#clock.now();
          slot.retryAt = receivedAt + readRetryAfter(response, this.#clock.wall());
          const redirect = describeRedirect(response, this.server, this.#token);
          if (redirect) throw new CallError("rejected", `${route} answered ${redirect}`, response.status);
          return { body: await readReply(route, response), sentAt, receivedAt };
        } catch (error) {
          if (error instanceof CallError) throw error;
          if (signal?.aborted) throw new CallError("cancelled", `${route} was cancelled`);
          if (scope.aborted) throw new CallError("timeout", `${route} timed out after ${Math.round(timeout)} ms`);
          throw new CallError("network", `${route} failed: ${describeNetworkError(error)}`);
        } finally {
          slot.answeredAt = this.#clock.now();
        }
      });
    });
  }
}

/** The pause that a reply asks for, given in seconds or as a date. */
function readRetryAfter(response: Response, wall: number): number {
  const header = response.ok ? null : response.headers.get("retry-after");
  if (!header) return 0;
  const serverWall = Date.parse(response.headers.get("date") ?? "") || wall;
  const pause = Number.isNaN(Number(header)) ? Date.parse(header) - serverWall : Number(header) * 1000;
  return Math.min(pause || 0, MAX_RETRY_AFTER_MS);
}

/** Only the error's code, such as ECONNREFUSED, since its message may hold the URL. */
function describeNetworkError(error: unknown): string {
  const code = (error as { cause?: { code?: unknown } } | undefined)?.cause?.code;
  return typeof code === "string" && code !== "UND_ERR_SOCKET" ? code : "the connection was lost";
}
