/** A bad network and a shaky server, put in front of the routes so that a team can practise. */
import type { Clock } from "@slalom/runtime";
import { makeRandom } from "@slalom/sim";
import { makeErrorReply } from "./error-reply";
import type { Handler } from "./routes";

export const FAULT_KINDS = [
  "500",
  "502",
  "html",
  "drop",
  "hang",
  "cut",
  "huge",
  "shape",
  "limit",
  "429",
  "score",
] as const;
export type FaultKind = (typeof FAULT_KINDS)[number];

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

/** Thrown for a call that gets no reply, or only the start of one. The server then closes the connection. */
export class Dropped extends Error {
  constructor(readonly partialBody?: string) {
    super("the connection was dropped");
  }
}

const DRIFT_PERIOD_MS = 200_000;
const HANG_MS = 60_000;
const HUGE_BYTES = 8 * 1024 * 1024;

const makePage = (status: number): Response =>
  new Response("<html><body><h1>Bad Gateway</h1></body></html>", { status, headers: { "content-type": "text/html" } });

export function injectFaults(routes: Handler, options: FaultOptions, clock: Clock, timeScale: number): Handler {
  const random = makeRandom(options.seed);
  const startedAt = clock.now();

  const fail = async (kind: FaultKind, request: Request): Promise<Response> => {
    if (kind === "limit") return makeErrorReply(400, "error_time_limit").getResponse();
    if (kind === "429")
      return new Response("Too Many Requests", { status: 429, headers: { "retry-after": `${2 * timeScale}` } });
    // Any other call may or may not have counted, and the caller cannot tell.
    const reply = kind === "score" || kind === "cut" || random() < 0.5 ? await routes(request) : undefined;
    const text = (await reply?.text()) ?? "";
    switch (kind) {
      case "500":
        return new Response("Internal Server Error", { status: 500 });
      case "502":
        return makePage(502);
      case "html":
        return makePage(200);
      case "huge":
        return Response.json({ padding: " ".repeat(HUGE_BYTES) });
      case "shape":
        return Response.json({ status: "maybe", result: null });
      case "score":
        return new Response(
          text.replace(/"score":(\d+)(?=\}\],"is_set_optional")/, (_, score) => `"score":${Number(score) + 1}`),
          reply,
        );
      case "cut":
        throw new Dropped(text.slice(0, text.length / 2));
      case "hang":
        await clock.sleepUntil(clock.now() + HANG_MS * timeScale, request.signal);
        throw new Dropped();
      case "drop":
        throw new Dropped();
    }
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
