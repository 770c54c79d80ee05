import { CallError, type CallOptions, type GameClient, RATE_LIMIT_MS, type Reply, type Route } from "@slalom/protocol";
import { InputError } from "@slalom/sim";
import type { Context } from "./context";
import { Link } from "./link";

/** The routes that a game depends on. Their round trips set the margins. */
const TIMED: readonly Route[] = ["state", "optional", "plan"];
/** A server that has taken the token, and then refuses it this often in a row, means it. */
const MAX_TOKEN_REFUSALS = 30;

const ATTEMPTS = 3;

type Send<R extends Route> = (client: GameClient, options: CallOptions) => Promise<Reply<R>>;

/** The client as the bot uses it: every call has a timeout and is measured, and a failure is a value, not a throw. */
export class Server {
  readonly link = new Link();
  private tokenRefusalsLeft = 1;
  /** The end of the last pause asked for on any route. A proxy's limit may span them all, and the plans need it most. */
  private crowdedUntil = -Infinity;

  constructor(
    readonly client: GameClient,
    private readonly context: Pick<Context, "clock" | "journal" | "calm" | "stop">,
  ) {}

  /** Throws only for a wrong token, which no retry mends. */
  async call<R extends Route>(route: R, signal: AbortSignal, send: Send<R>): Promise<Reply<R> | CallError> {
    const { clock, journal } = this.context;
    const isTimed = TIMED.includes(route);
    const sentAt = Math.max(clock.now(), this.client.readyAt(route));
    try {
      const reply = await send(this.client, { signal, timeout: this.link.timeout() * (isTimed ? 1 : 2) });
      if (isTimed) this.link.noteReply(reply);
      this.tokenRefusalsLeft = MAX_TOKEN_REFUSALS;
      return reply;
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      if (error.code === "invalid-token" && route === "state" && --this.tokenRefusalsLeft <= 0) {
        throw new InputError(`${this.client.server} does not know this TOKEN`);
      }
      if (error.code === "timeout" && isTimed) this.link.noteTimeout();
      if (error.code === "no-game") this.link.noteReply({ sentAt, receivedAt: clock.now() });
      if (error.code === "rate-limited") this.crowdedUntil = Math.max(this.crowdedUntil, this.client.readyAt(route));
      if (error.code !== "cancelled" && error.code !== "no-game") journal.warn(error.message);
      return error;
    }
  }

  /** For calls that can wait: they stay away from a pause and from a game's last call, and are tried a few times. */
  async callWhenCalm<R extends Route>(route: R, send: Send<R>, attempts = ATTEMPTS): Promise<Reply<R> | CallError> {
    const { clock, calm, stop } = this.context;
    for (let attempt = 1; ; attempt++) {
      await clock.sleepUntil(this.crowdedUntil, stop);
      await calm.wait();
      const reply = await this.call(route, stop, send);
      if (!(reply instanceof CallError) || reply.code === "not-found" || attempt === attempts) return reply;
    }
  }

  async state(signal: AbortSignal): Promise<Reply<"state"> | CallError> {
    const reply = await this.call("state", signal, (client, options) => client.state(options));
    if (reply instanceof CallError) return reply;
    this.link.noteState(reply);
    this.keepPace();
    return reply;
  }

  /** At the official pace of one call a second, a fast arena's first game could come and go between two looks. */
  expectSpeed(speed: number): void {
    this.link.timeScale = 1 / speed;
    this.keepPace();
  }

  private keepPace(): void {
    this.client.interval = this.link.scaled(RATE_LIMIT_MS);
  }
}
