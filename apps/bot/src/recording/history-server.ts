import { type Body, CallError, type GameClient, RATE_LIMIT_MS, type Reply } from "@slalom/protocol";
import type { Clock } from "@slalom/runtime";

/** The routes that the recorder needs, with their arguments. */
interface HistoryArguments {
  history: [];
  ranking: [];
  game: [gameId: number];
  result: [gameId: number, player: string, timestamp: number];
}

export interface HistoryServerOptions {
  readonly client: GameClient;
  readonly clock: Clock;
  readonly warn: (line: string) => void;
}

interface AskOptions {
  readonly attempts?: number;
  /** An HTTP status that is no cause for a warning. */
  readonly expectedStatus?: number;
}

const ATTEMPTS = 3;
/** The server holds a call for a second or two when another bot on the token has just made one. */
const TIMEOUT_MS = 4000;
const MIN_TIMEOUT_MS = 1000;

/** The server's history routes. The server limits each route apart, so these calls take no turn from the player. */
export class HistoryServer {
  /** The median of the player's recent round trips. */
  roundTrip = 0;
  private timeScale = 1;
  private quietSpans: { readonly from: number; readonly until: number }[] = [];

  constructor(private readonly options: HistoryServerOptions) {}

  setPace({ timeScale, roundTrip }: { readonly timeScale: number; readonly roundTrip: number }): void {
    this.timeScale = timeScale;
    this.roundTrip = roundTrip;
    this.options.client.interval = this.scaled(RATE_LIMIT_MS);
  }

  /** Converts milliseconds of the official timeline to this server's. */
  scaled(milliseconds: number): number {
    return milliseconds * this.timeScale;
  }

  /** No call is sent in this span, whose ends are in milliseconds from now. */
  keepQuiet(from: number, until: number): void {
    const now = this.options.clock.now();
    this.quietSpans = [...this.quietSpans.filter((span) => span.until > now), { from: now + from, until: now + until }];
  }

  /** Tries a few times. A failure is a value, and so is an answer after `signal` has aborted, which may be another run's. */
  async ask<R extends keyof HistoryArguments>(
    route: R,
    args: HistoryArguments[R],
    signal: AbortSignal,
    { attempts = ATTEMPTS, expectedStatus }: AskOptions = {},
  ): Promise<Body<R> | CallError> {
    const { client, clock, warn } = this.options;
    for (let attempt = 1; ; attempt++) {
      await clock.sleepUntil(client.readyAt(route), signal);
      for (let span = this.findQuietSpan(); span && !signal.aborted; span = this.findQuietSpan())
        await clock.sleepUntil(span.until, signal);
      const timeout = Math.max(MIN_TIMEOUT_MS, this.scaled(TIMEOUT_MS)) + 4 * this.roundTrip;
      try {
        // Each of the client's methods is named after its route.
        const reply: Reply<R> = await Reflect.apply(client[route], client, [...args, { signal, timeout }]);
        return signal.aborted ? new CallError("cancelled", `${route} was cancelled`) : reply.body;
      } catch (error) {
        if (!(error instanceof CallError)) throw error;
        if (error.code === "cancelled" || error.code === "not-found") return error;
        // A proxy may limit all routes together.
        if (error.code === "rate-limited") this.keepQuiet(0, client.readyAt(route) - clock.now());
        if (error.status === undefined || error.status !== expectedStatus) warn(error.message);
        if (attempt === attempts) return error;
      }
    }
  }

  private findQuietSpan(): { readonly until: number } | undefined {
    const now = this.options.clock.now();
    return this.quietSpans.find(({ from, until }) => from <= now && now < until);
  }
}
