/** Posts alerts to a webhook, in JSON that Slack and Discord both accept. The address is a secret, and is never shown. */
import { hostname } from "node:os";
import { type Clock, InputError, systemClock, waitAtMost, withDeadline } from "@slalom/runtime";
import { type Fetch, makeFetch } from "./connection/http";

export interface WebhookOptions {
  readonly url: string;
  readonly log: (line: string) => void;
  readonly clock?: Clock;
  readonly fetch?: Fetch;
}

/** Alerts wait this long for others to be grouped with. The wait doubles with each post, until a quiet spell. */
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 300_000;
const QUIET_MS = 600_000;
const POST_TIMEOUT_MS = 10_000;
/** With the heading, this stays under Discord's limit of 2,000 characters. */
const MAX_POST_LENGTH = 1650;
const MAX_LINES = 8;
const MAX_LINE_LENGTH = 800;

export class Webhook {
  private readonly clock: Clock;
  private readonly fetch: Fetch;
  private readonly closing = new AbortController();
  private lines: string[] = [];
  private numLeftOut = 0;
  private sending: Promise<void> | undefined;
  private waitMs = FIRST_WAIT_MS;
  private lastPostAt = -Infinity;
  private isFailing = false;

  constructor(private readonly options: WebhookOptions) {
    if (!/^https?:\/\//i.test(options.url) || !URL.canParse(options.url))
      throw new InputError("SLALOM_WEBHOOK must be an address that starts with http:// or https://");
    this.clock = options.clock ?? systemClock;
    this.fetch = options.fetch ?? makeFetch(options.url);
  }

  /** Returns at once. The alert goes out with the next post. */
  readonly alert = (line: string): void => {
    this.lines.push(defuse(line));
    this.sending ??= this.sendAll();
  };

  /** Posts one alert at once, with no retry. Returns why the webhook did not accept it, if it did not. */
  sendNow(line: string): Promise<string | undefined> {
    return this.post([defuse(line)]);
  }

  /** Sends what is waiting, for at most `timeoutMs`. */
  async close(timeoutMs: number): Promise<void> {
    this.closing.abort();
    if (this.sending) await waitAtMost(this.clock, timeoutMs, this.sending);
  }

  private async sendAll(): Promise<void> {
    const { clock, closing } = this;
    if (clock.now() - this.lastPostAt > QUIET_MS) this.waitMs = FIRST_WAIT_MS;
    do {
      await clock.sleepUntil(Math.max(clock.now() + FIRST_WAIT_MS, this.lastPostAt + this.waitMs), closing.signal);
      // The latest alerts say how things stand.
      this.numLeftOut += this.lines.splice(0, this.lines.length - MAX_LINES).length;
      // Long alerts that do not fit in this post wait for the next one.
      let count = this.lines.length;
      while (this.lines.slice(0, count).join("\n").length > MAX_POST_LENGTH) count--;
      const failure = await this.post(this.lines.slice(0, count));
      if (failure && !this.isFailing) this.options.log(`warning: an alert waits for SLALOM_WEBHOOK: ${failure}`);
      this.isFailing = failure !== undefined;
      if (!this.isFailing) {
        this.lines.splice(0, count);
        this.numLeftOut = 0;
      }
      this.lastPostAt = clock.now();
      this.waitMs = Math.min(2 * this.waitMs, LONGEST_WAIT_MS);
    } while (this.lines.length > 0 && !(closing.signal.aborted && this.isFailing));
    this.sending = undefined;
  }

  /** Returns the cause of a failure. */
  private post(lines: readonly string[]): Promise<string | undefined> {
    const leftOut = this.numLeftOut > 0 ? ` (${this.numLeftOut} earlier alerts are left out)` : "";
    const text = [`Slalom on ${defuse(hostname())}${leftOut}:`, ...lines].join("\n");
    const body = JSON.stringify({ text, content: text, allowed_mentions: { parse: [] } });
    return withDeadline(this.clock, this.clock.now() + POST_TIMEOUT_MS, undefined, (signal) =>
      this.fetch(this.options.url, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body,
        signal,
      }).then(
        ({ ok, status }) => (ok ? undefined : `it answered ${status}`),
        (error) =>
          typeof error?.cause?.code === "string" ? `it cannot be reached: ${error.cause.code}` : "it cannot be reached",
      ),
    );
  }
}

/** Makes one short line. The characters that start a mention in Slack or Discord become ones that only look like them. */
function defuse(line: string): string {
  const text = line.replaceAll("@", "＠").replaceAll("<", "‹").replace(/\s+/g, " ");
  // The start of an alert gives its cause, and the end gives the advice.
  const half = MAX_LINE_LENGTH / 2;
  return (text.length > MAX_LINE_LENGTH ? `${text.slice(0, half)}…${text.slice(1 - half)}` : text).toWellFormed();
}
