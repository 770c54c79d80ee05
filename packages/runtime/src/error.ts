/** A failure that the user can fix. Its message is one line that names the cause, shown with no stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Something that we depend on is down, such as Redis or every worker. The same input may work later. */
export class UnavailableError extends Error {
  override readonly name = "UnavailableError";
}

export function describeError(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
