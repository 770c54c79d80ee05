/** A bad network and a shaky server, put in front of the routes so that a team can practise. */
import type { Clock } from "@slalom/runtime";
import { makeRandom } from "@slalom/sim";
import type { Handler } from "./context";
import { makeErrorReply } from "./error-reply";

/** Thrown for a call that gets no reply, or only the start of one. The server then closes the connection. */
export class Dropped extends Error {
  constructor(readonly partialBody?: string) {
    super("the connection was dropped");
  }
}

const DRIFT_PERIOD_MS = 200_000;
const HANG_MS = 60_000;
const HUGE_BYTES = 8 * 1024 * 1024;
const LAST_SCORE = /(?<="score":)\d+(?=\}\],"is_set_optional")/;

const makePage = (status: number): Response =>
  new Response("<html><body><h1>Bad Gateway</h1></body></html>", { status, headers: { "content-type": "text/html" } });

type Call = { text: string; reply?: Response; timeScale: number; hang(): Promise<void> };

/** What the caller gets in place of the true reply, whose body is `text`. */
const FAULTS = {
  500: () => new Response("Internal Server Error", { status: 500 }),
  502: () => makePage(502),
  html: () => makePage(200),
  drop: () => Promise.reject(new Dropped()),
  hang: ({ hang }) => hang().then(() => Promise.reject(new Dropped())),
  cut: ({ text }) => Promise.reject(new Dropped(text.slice(0, text.length / 2))),
  huge: () => Response.json({ padding: " ".repeat(HUGE_BYTES) }),
  shape: () => Response.json({ status: "maybe", result: null }),
  limit: () => makeErrorReply(400, "error_time_limit").getResponse(),
  429: ({ timeScale }) =>
    new Response("Too Many Requests", { status: 429, headers: { "retry-after": `${2 * timeScale}` } }),
  score: ({ text, reply }) =>
    new Response(
      text.replace(LAST_SCORE, (score) => `${Number(score) + 1}`),
      reply,
    ),
} satisfies Record<string, (call: Call) => ReturnType<Handler>>;

export type FaultKind = `${keyof typeof FAULTS}`;
export const FAULT_KINDS = Object.keys(FAULTS) as FaultKind[];

export interface FaultOptions {
  /** The share of calls that fail. */
  readonly rate: number;
  readonly kinds: readonly FaultKind[];
  /** Milliseconds added to each round trip. They drift between the two bounds and back, every ten games. */
  readonly latency: readonly [number, number];
  /** The server is down from and until these seconds after its start, on the official timeline. */
  readonly outages: readonly (readonly [number, number])[];
  readonly seed: number;
}

export function injectFaults(routes: Handler, options: FaultOptions, clock: Clock, timeScale: number): Handler {
  const random = makeRandom(options.seed);
  const startedAt = clock.now();

  const fail = async (kind: FaultKind, request: Request): Promise<Response> => {
    // A call that is not turned away may or may not have counted, and the caller cannot tell.
    const isTaken = kind === "score" || kind === "cut" || (kind !== "limit" && kind !== "429" && random() < 0.5);
    const reply = isTaken ? await routes(request) : undefined;
    const hang = (): Promise<void> => clock.sleepUntil(clock.now() + HANG_MS * timeScale, request.signal);
    return FAULTS[kind]({ text: (await reply?.text()) ?? "", reply, timeScale, hang });
  };

  return async (request) => {
    const age = (clock.now() - startedAt) / timeScale;
    if (options.outages.some(([from, until]) => age >= from * 1000 && age < until * 1000)) throw new Dropped();
    const kind = random() < options.rate ? options.kinds[Math.floor(random() * options.kinds.length)] : undefined;
    const [shortest, longest] = options.latency;
    const drift = (1 - Math.cos((2 * Math.PI * age) / DRIFT_PERIOD_MS)) / 2;
    const oneWay = (shortest + (longest - shortest) * drift) / 2;

    await clock.sleepUntil(clock.now() + oneWay);
    const response = await (kind ? fail(kind, request) : routes(request));
    await clock.sleepUntil(clock.now() + oneWay);
    return response;
  };
}
