/** Why a call to the dashboard's server failed. Every failure's message is a sentence that a page can show. */
import { TRPCClientError } from "@trpc/client";

export type Failure = Pick<Error, "message">;

const OUTAGES = { lost: "The dashboard's server does not answer.", "logged-out": "Your login has ended." } as const;

/** The call never reached a router, so making it again later may work. */
class OutageError extends Error {
  readonly at = Date.now();

  constructor(readonly kind: keyof typeof OUTAGES) {
    super(OUTAGES[kind]);
  }
}

/** `fetch` for the routes under /api, all of which answer in JSON. Any other answer is a proxy's. */
export async function callServer(url: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch(() => undefined);
  if (response?.status === 401) throw new OutageError("logged-out");
  if (response?.status === 413) throw new Error("This is larger than the dashboard's server takes.");
  if (!response?.headers.get("content-type")?.includes("json")) throw new OutageError("lost");
  return response;
}

export function findOutage(failure: Failure | null): OutageError | undefined {
  const cause = failure instanceof TRPCClientError ? failure.cause : failure;
  return cause instanceof OutageError ? cause : undefined;
}

/** The router's code, such as "NOT_FOUND". */
export function findCode(failure: Failure | null): string | undefined {
  return failure instanceof TRPCClientError ? failure.data?.code : undefined;
}
