/** Calls between the bot's threads and processes. */
import { createBirpc } from "birpc";

export interface Channel {
  postMessage(message: unknown): void;
  on(event: "message", listener: (message: unknown) => void): unknown;
}

export interface Connection<Remote> {
  /** The functions of the other side. */
  readonly remote: Remote;
  /** Makes every unanswered call, and every later one, reject with this error. */
  close(error: Error): void;
}

/** Offers `functions` to the other end of `channel`. */
export function connect<Remote extends object>(channel: Channel, functions: object): Connection<Remote> {
  const rpc = createBirpc<Record<string, (...args: unknown[]) => unknown>, object, false>(functions, {
    post: (message) => channel.postMessage(message),
    on: (listener) => void channel.on("message", listener),
    bind: "functions",
    proxify: false,
    timeout: -1,
  });
  let closedBy: Error | undefined;
  const call = (name: string, args: unknown[]): Promise<unknown> => {
    const result = closedBy ? Promise.reject(closedBy) : rpc.$call(name, ...args);
    // A caller that does not wait for the result has no use for the error.
    result.catch(() => {});
    return result;
  };
  const get = (_: object, name: string): unknown =>
    name === "then" ? undefined : (...args: unknown[]) => call(name, args);
  return {
    remote: new Proxy({}, { get }) as Remote,
    close: (error) => {
      closedBy ??= error;
      rpc.$close(closedBy);
    },
  };
}

/** Where the build puts a file of `entries/`. Every chunk of the bundle lies in the same folder. */
export function findEntry(name: "play-thread" | "planner-host" | "recorder-process"): URL {
  return new URL(`${name}.js`, import.meta.url);
}
