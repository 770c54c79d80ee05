import {
  type ApiRoute,
  CallError,
  type CallOptions,
  type GameClient,
  RATE_LIMIT_MS,
  type Reply,
} from "@slalom/protocol";
import { type Clock, InputError } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import type { Log } from "../contracts";
import { LatencyEstimator } from "./latency-estimator";
import { ServerSpeed } from "./server-speed";

export interface ConnectionOptions {
  readonly client: GameClient;
  readonly clock: Clock;
  readonly logger: Pick<Log, "warn">;
  /** Told the cause when the server has failed for a whole game or refuses the token, and null when it works again. */
  readonly onOutage: (cause: string | null) => void;
  /** Told of a span, by the clock, that calls which can wait must stay out of. */
  readonly onQuiet?: (from: number, until: number) => void;
  /** Told once, when the server first takes the token. */
  readonly onAccepted?: () => void;
  /** The routes that the bot depends on. They set the margins, and tell whether the server and the token work. */
  readonly vitalRoutes?: readonly ApiRoute[];
}

type Send<R extends ApiRoute> = (client: GameClient, options: CallOptions) => Promise<Reply<R>>;

const PLAYING_ROUTES: readonly ApiRoute[] = ["state", "optional", "plan"];

/** The client as the bot uses it: every call has a timeout and is measured, and a failure is a value, not a throw. */
export class ServerConnection {
  readonly client: GameClient;
  readonly speed = new ServerSpeed();
  readonly latency = new LatencyEstimator(this.speed);
  /** The latest failure of a call that the bot depends on. */
  lastFailure: { readonly message: string; readonly at: number } | undefined;
  private hasTokenWorked = false;
  private failingSince: number | undefined;
  private isDown = false;

  constructor(private readonly options: ConnectionOptions) {
    this.client = options.client;
  }

  /** Throws only for a token that has never worked, which no retry fixes. */
  async call<R extends ApiRoute>(
    route: R,
    signal: AbortSignal,
    send: Send<R>,
    expectedStatus?: number,
  ): Promise<Reply<R> | CallError> {
    const { clock, logger, vitalRoutes = PLAYING_ROUTES } = this.options;
    const isVital = vitalRoutes.includes(route);
    const sentAt = Math.max(clock.now(), this.client.readyAt(route));
    try {
      const reply = await send(this.client, { signal, timeout: this.latency.timeout() * (isVital ? 1 : 2) });
      if (isVital) this.noteAnswer(reply.receivedAt - reply.sentAt);
      return reply;
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      const isExpected = error.status !== undefined && error.status === expectedStatus;
      if (error.code === "no-game" || (isVital && isExpected)) {
        this.noteAnswer(clock.now() - sentAt);
      } else if (error.code !== "cancelled") {
        if (isVital) this.noteFailure(error, sentAt);
        // A proxy may limit all routes together.
        if (error.code === "rate-limited") this.options.onQuiet?.(clock.now(), this.client.readyAt(route));
        if (error.code !== "not-found" && !isExpected) logger.warn(error.message);
      }
      return error;
    }
  }

  async state(signal: AbortSignal): Promise<Reply<"state"> | CallError> {
    const reply = await this.call("state", signal, (client, options) => client.state(options));
    if (reply instanceof CallError) return reply;
    this.speed.observe(reply, this.options.clock.wall());
    this.setTimeScale(this.speed.timeScale);
    return reply;
  }

  /** Also sets the pace of calls. At one a second, a fast arena's first game could come and go between two of them. */
  setTimeScale(timeScale: number): void {
    this.speed.timeScale = timeScale;
    this.client.interval = this.speed.scaled(RATE_LIMIT_MS);
  }

  private noteAnswer(roundTrip: number): void {
    this.latency.addRoundTrip(roundTrip);
    if (!this.hasTokenWorked) this.options.onAccepted?.();
    if (this.isDown) this.options.onOutage(null);
    this.hasTokenWorked = true;
    this.isDown = false;
    this.failingSince = undefined;
  }

  private noteFailure(error: CallError, sentAt: number): void {
    const isTokenRefused = error.code === "invalid-token";
    if (isTokenRefused && !this.hasTokenWorked) throw new InputError(`${this.client.server} does not know this TOKEN`);
    if (error.code === "timeout") this.latency.addTimeout();
    this.lastFailure = { message: error.message, at: sentAt };
    this.failingSince ??= sentAt;
    this.isDown ||=
      isTokenRefused || this.options.clock.now() - this.failingSince >= this.speed.scaled(TIMELINE.period);
    if (this.isDown) this.options.onOutage(error.message);
  }
}
