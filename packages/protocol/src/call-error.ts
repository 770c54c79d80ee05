export type CallErrorCode =
  | "invalid-token"
  | "no-game"
  | "not-found"
  | "rate-limited"
  | "rejected"
  | "server"
  | "network"
  | "timeout"
  | "cancelled"
  | "bad-reply";

/** A failed call. It keeps no cause, since the errors of `fetch` can hold the URL, and the URL holds the token. */
export class CallError extends Error {
  override readonly name = "CallError";

  constructor(
    readonly code: CallErrorCode,
    message: string,
    /** The HTTP status, where the server answered with a failure. */
    readonly status?: number,
  ) {
    super(message);
  }
}
