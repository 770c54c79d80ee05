/** Posts alerts to a webhook, in JSON that Slack and Discord both accept. The address is a secret, and is never shown. */
import { hostname } from "node:os";
import { systemClock as clock, InputError, waitAtMost } from "@slalom/runtime";
import { BackgroundTask } from "./background-task";
import { makeFetch } from "./connection/http";

/** Alerts wait this long for others to be grouped with. The wait doubles with each post, until a quiet spell. */
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 300_000;
const QUIET_MS = 600_000;
const POST_TIMEOUT_MS = 10_000;
const CLOSE_MS = 1500;
/** With the heading, this stays under Discord's limit of 2,000 characters. */
const MAX_POST_LENGTH = 1650;
const MAX_LINES = 8;
const MAX_LINE_LENGTH = 800;

export interface Webhook {
  /** Returns at once. The alert goes out with the next post. */
  alert(line: string): void;
  /** Posts at once, with no retry. Returns why the webhook did not accept the lines, if it did not. */
  post(lines: readonly string[]): Promise<string | undefined>;
  /** Gives any waiting alert a moment to go out. */
  close(): Promise<void>;
}

export function openWebhook(url: string, log: (line: string) => void, makeClient = makeFetch): Webhook {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url))
    throw new InputError("SLALOM_WEBHOOK must be an address that starts with http:// or https://");
  const fetch = makeClient(url);
  const closing = new AbortController();
  const waiting: string[] = [];
  let numLeftOut = 0;
  let last: { at: number; waitMs: number; failure?: string } = { at: -Infinity, waitMs: 0 };

  const post: Webhook["post"] = (lines) => {
    const leftOut = numLeftOut > 0 ? ` (${numLeftOut} earlier alerts are left out)` : "";
    const text = [`Slalom on ${hostname()}${leftOut}:`, ...lines].map(defuse).join("\n");
    const body = JSON.stringify({ text, content: text, allowed_mentions: { parse: [] } });
    const headers = { "content-type": "application/json" };
    return fetch(url, { method: "POST", headers, body, signal: AbortSignal.timeout(POST_TIMEOUT_MS) }).then(
      ({ ok, status }) => (ok ? undefined : `it answered ${status}`),
      (error) => `it cannot be reached${error.cause?.code ? `: ${error.cause.code}` : ""}`,
    );
  };
  const sending: BackgroundTask = new BackgroundTask(async () => {
    if (waiting.length === 0) return;
    const waitMs = clock.now() - last.at > QUIET_MS ? FIRST_WAIT_MS : Math.min(2 * last.waitMs, LONGEST_WAIT_MS);
    await clock.sleepUntil(Math.max(clock.now() + FIRST_WAIT_MS, last.at + waitMs), closing.signal);
    // The latest alerts say how things stand. Long ones that do not fit in this post wait for the next.
    numLeftOut += waiting.splice(0, waiting.length - MAX_LINES).length;
    const lines = waiting.filter((_, i) => waiting.slice(0, i + 1).join("\n").length <= MAX_POST_LENGTH);
    const failure = await post(lines);
    if (failure && !last.failure) log(`warning: an alert waits for SLALOM_WEBHOOK: ${failure}`);
    last = { at: clock.now(), waitMs, failure };
    if (!failure) {
      waiting.splice(0, lines.length);
      numLeftOut = 0;
    }
    if (!(failure && closing.signal.aborted)) sending.request();
  });
  return {
    post,
    alert: (line) => {
      waiting.push(defuse(line));
      sending.request();
    },
    close: () => {
      closing.abort();
      return waitAtMost(clock, CLOSE_MS, Promise.resolve(sending.running));
    },
  };
}

/** Makes one short line. The characters that start a mention in Slack or Discord become ones that only look like them. */
function defuse(line: string): string {
  const text = line.replaceAll("@", "＠").replaceAll("<", "‹").replace(/\s+/g, " ");
  // The start of an alert gives its cause, and the end gives the advice.
  const half = MAX_LINE_LENGTH / 2;
  return (text.length > MAX_LINE_LENGTH ? `${text.slice(0, half)}…${text.slice(1 - half)}` : text).toWellFormed();
}
