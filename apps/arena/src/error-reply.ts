import { HTTPException } from "hono/http-exception";

/** An error reply in the official server's form. */
export function makeErrorReply(status: 400 | 404 | 405 | 413 | 422, detail: unknown): HTTPException {
  return new HTTPException(status, { res: Response.json({ detail }, { status }) });
}
