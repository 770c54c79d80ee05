import { type Body, CallError } from "@slalom/protocol";
import type { BackgroundOptions, CallServer, HistoryArguments } from "../contracts";

/** The game server as the recorder sees it. The player makes the calls, and says how fast the server is. */
export class HistoryServer {
  timeScale = 1;
  /** The median of recent round trips. */
  roundTrip = 0;

  constructor(
    readonly address: string,
    private readonly callServer: CallServer,
  ) {}

  /** Converts milliseconds of the official timeline to this server's. */
  scaled(milliseconds: number): number {
    return milliseconds * this.timeScale;
  }

  /** A failure is a value. An answer that comes after `signal` has aborted may be another run's, and counts as a failure. */
  async ask<R extends keyof HistoryArguments>(
    route: R,
    args: HistoryArguments[R],
    signal: AbortSignal,
    options?: BackgroundOptions,
  ): Promise<Body<R> | CallError> {
    const answer = signal.aborted ? undefined : await this.callServer(route, args, options).catch(() => undefined);
    if (!answer || signal.aborted) return new CallError("cancelled", `${route} was cancelled`);
    return "body" in answer ? answer.body : new CallError(answer.error.code, answer.error.message, answer.error.status);
  }
}
