import { CallError, type CallErrorCode } from "./call-error";
import { repairNames } from "./names";
import { type ApiRoute, type Body, REPLIES } from "./schemas";

const MIB = 2 ** 20;
/** By game 300,000, the history has grown to 19 MB, and each player's line of the ranking to 3 kB. Other replies are small. */
const getSizeLimit = (route: ApiRoute): number => (route === "history" || route === "ranking" ? 32 : 2) * MIB;

/** The server's own error texts. Any other text stays out of our messages, since a proxy's may quote the URL. */
const KNOWN_DETAILS = new Map<unknown, CallErrorCode>([
  ["invalid token", "invalid-token"],
  ["game not found", "no-game"],
  ["invalid game_id or user_id", "not-found"],
  ["error_time_limit", "rate-limited"],
  ["invalid number format", "rejected"],
  ["not satisfy constraint", "rejected"],
  ["invalid checkpoint_size", "rejected"],
  ["invalid plan length", "rejected"],
  ["invalid required length", "rejected"],
  ["invalid optional length", "rejected"],
]);

/** The checked body of a successful reply. Any other reply throws a CallError. */
export async function readReply<R extends ApiRoute>(route: R, response: Response): Promise<Body<R>> {
  const json = parseJson(await readText(route, response));
  if (!response.ok) {
    const detail = (json as { detail?: unknown } | null | undefined)?.detail;
    const known = KNOWN_DETAILS.get(detail);
    const code = known ?? (response.status === 429 ? "rate-limited" : response.status >= 500 ? "server" : "rejected");
    throw new CallError(code, `${route} answered ${response.status}${known ? ` ${detail}` : ""}`, response.status);
  }
  if (json === undefined) throw new CallError("bad-reply", `${route} answered with something other than JSON`);

  const { data, error } = REPLIES[route].safeParse(json);
  if (error) {
    const where = error.issues[0]?.path.join(".") || "its top level";
    throw new CallError("bad-reply", `${route} answered with the wrong shape, at ${where}`);
  }
  if ("ranking" in data) {
    const repair = repairNames(data.ranking.map((row) => row.user_id));
    for (const row of data.ranking) row.user_id = repair(row.user_id);
  }
  return data as Body<R>;
}

async function readText(route: ApiRoute, response: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > getSizeLimit(route))
      throw new CallError("bad-reply", `${route} answered with more than ${getSizeLimit(route) / MIB} MiB`);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
