import { type ApiRoute, type Body, CallError, type GameClient, RATE_LIMIT_MS, type Reply } from "@slalom/protocol";
import { type Clock, InputError } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import type { Log, PlayListener } from "../contracts";
import { LatencyEstimator } from "./latency-estimator";
import { ServerSpeed } from "./server-speed";

/** The arguments of the client's method for a route, without the options. */
type Arguments<R extends ApiRoute> = Required<Parameters<GameClient[R]>> extends [...infer A, unknown] ? A : never;

/** For calls that can wait. The server holds one for a second or two when another bot on the token has just made one. */
const PATIENT_TIMEOUT_MS = { usual: 4000, least: 1000 };
const NOT_FOUND = 404;

/** The client as the bot uses it: every call has a timeout and is measured, and a failure is a value, not a throw. */
export class ServerConnection {
  readonly speed = new ServerSpeed();
  readonly latency = new LatencyEstimator(this.speed);
  /** The latest failure of a call that the bot depends on. */
  lastFailure: { readonly message: string; readonly at: number } | undefined;
  hasTokenWorked = false;
  /** Called when the server first takes the token. */
  onAccepted = (): void => {};
  private failingSince: number | undefined;
  private quietSpans: { readonly from: number; readonly until: number }[] = [];

  /** `vitalRoutes` are those that the bot depends on. They set the margins, and tell whether the server and the token work. */
  constructor(
    readonly client: GameClient,
    private readonly clock: Clock,
    private readonly monitor: Pick<Log, "warn"> & Partial<PlayListener>,
    private readonly vitalRoutes: readonly ApiRoute[] = [],
  ) {}

  /** Throws only for a token that has never worked, which no retry fixes. `expectedStatus` is no cause for a warning. */
  async call<R extends ApiRoute>(
    route: R,
    args: Arguments<R>,
    signal?: AbortSignal,
    expectedStatus?: number,
  ): Promise<Reply<R> | CallError> {
    const { client, clock, latency, monitor } = this;
    const isVital = this.vitalRoutes.includes(route);
    const patience = Math.max(PATIENT_TIMEOUT_MS.least, this.speed.scaled(PATIENT_TIMEOUT_MS.usual));
    const timeout = isVital ? latency.timeout() : patience + 4 * (latency.median() ?? 0);
    const sentAt = Math.max(clock.now(), client.readyAt(route));
    try {
      const reply: Reply<R> = await Reflect.apply(client[route], client, [...args, { signal, timeout }]);
      if (isVital) this.noteAnswer(reply.receivedAt - reply.sentAt);
      return reply;
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      if (error.code === "cancelled") return error;
      const isExpected = error.code === "no-game" || (error.status !== undefined && error.status === expectedStatus);
      if (isVital && isExpected) this.noteAnswer(clock.now() - sentAt);
      else if (isVital) this.noteFailure(error, sentAt);
      // A proxy may limit all routes together.
      if (error.code === "rate-limited") (monitor.keepQuiet ?? this.keepQuiet)(clock.now(), client.readyAt(route));
      if (error.code !== "not-found" && !isExpected) monitor.warn(error.message);
      return error;
    }
  }

  /** A call that can wait, tried a few times. An answer after `signal` has aborted is dropped, since it may be another run's. */
  async ask<R extends ApiRoute>(
    route: R,
    args: Arguments<R>,
    signal?: AbortSignal,
    { attempts = 3, expectedStatus }: { attempts?: number; expectedStatus?: number } = {},
  ): Promise<Body<R> | CallError> {
    const { client, clock } = this;
    const findQuietSpan = (): { until: number } | undefined =>
      this.quietSpans.find(({ from, until }) => from <= clock.now() && clock.now() < until);
    for (let attempt = 1; ; attempt++) {
      await clock.sleepUntil(client.readyAt(route), signal);
      for (let span = findQuietSpan(); span && !signal?.aborted; span = findQuietSpan())
        await clock.sleepUntil(span.until, signal);
      const reply = await this.call(route, args, signal, expectedStatus);
      if (signal?.aborted) return new CallError("cancelled", `${route} was cancelled`);
      if (!(reply instanceof CallError)) return reply.body;
      if (reply.status === NOT_FOUND || attempt === attempts) return reply;
    }
  }

  /** `ask` sends no call in this span. */
  readonly keepQuiet = (from: number, until: number): void => {
    this.quietSpans = [...this.quietSpans.filter((span) => span.until > this.clock.now()), { from, until }];
  };

  async state(signal: AbortSignal): Promise<Reply<"state"> | CallError> {
    const reply = await this.call("state", [], signal);
    if (!(reply instanceof CallError)) this.speed.observe(reply, this.clock.wall());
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
    if (!this.hasTokenWorked) this.onAccepted();
    this.monitor.endProblem?.("server-failing", "the server answers again");
    this.hasTokenWorked = true;
    this.failingSince = undefined;
  }

  private noteFailure({ code, message }: CallError, sentAt: number): void {
    const isTokenRefused = code === "invalid-token";
    if (isTokenRefused && !this.hasTokenWorked) throw new InputError(`${this.client.server} does not know this TOKEN`);
    if (code === "timeout") this.latency.addTimeout();
    this.lastFailure = { message, at: sentAt };
    this.failingSince ??= sentAt;
    if (isTokenRefused || this.clock.now() - this.failingSince >= this.speed.scaled(TIMELINE.period))
      this.monitor.beginProblem?.("server-failing", { detail: message });
  }
}
