/**
 * A live bot listens on a local socket that is named after its database's path. Only one process can hold that name,
 * and the name outlasts the loss of the data folder. Anyone on the machine may ask for the bot's report. A command needs
 * the key in the `-control` file, which only the bot's user can read.
 */
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFile, rm, writeFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type RequestOptions, request } from "node:http";
import { json, text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describeError, InputError, UnavailableError } from "@slalom/runtime";
import { BOT_REPORT, type BotReport } from "./bot-report";
import { resolveLinks } from "./database-files";

export type BotCommand =
  /** Null goes back to the flags. Of programs, it takes only those that the bot already has. */
  | { kind: "choose"; planners?: readonly string[] | null; policy?: string | null; isPaused?: boolean }
  /** Programs run in `folder`. */
  | { kind: "use"; planners: readonly string[]; policy?: string; folder: string }
  /** `folder` holds a build of the planners. */
  | { kind: "reload"; build: { readonly folder: string } }
  | { kind: "stop" };

const REPORT_TIMEOUT_MS = 500;
/** Trying new planners takes up to a game's planning time, and several times that on a busy machine. */
const COMMAND_TIMEOUT_MS = 180_000;
/** A bot that has just started listens before it has written its key, since it never waits for the disk. */
const KEY_WAIT = { tries: 30, pauseMs: 100 };
const HTTP = { ok: 200, badInput: 400, forbidden: 403, failed: 500 };

function locateSocket(dbFile: string): string {
  const name = `slalom-bot-${createHash("sha256").update(resolveLinks(dbFile)).digest("hex").slice(0, 32)}`;
  // Versions of Node pad a short abstract name in different ways, so this one has the full length.
  if (process.platform === "linux") return `\0${name}`.padEnd(108, "_");
  return process.platform === "win32" ? `\\\\.\\pipe\\${name}` : `/tmp/${name}`;
}

/**
 * Throws an InputError if another bot has this database. `onCommand` returns a sentence for the user, or throws one.
 * `keepKey` writes the key's file, unless it is there.
 */
export async function listenAsBot(
  dbFile: string,
  { getReport, onCommand }: { getReport(): BotReport; onCommand(command: BotCommand): Promise<string> },
): Promise<{ keepKey(): Promise<void>; close(): void }> {
  const key = randomUUID();
  const keyFile = `${resolveLinks(dbFile)}-control`;
  const server = createServer(async (call, response) => {
    const answer = (status: number, body: string): void => void response.writeHead(status).end(body);
    try {
      if (call.method === "GET") answer(HTTP.ok, JSON.stringify(getReport()));
      else if (call.headers.authorization === key) answer(HTTP.ok, await onCommand((await json(call)) as BotCommand));
      else answer(HTTP.forbidden, "only the user who runs the bot can change it");
    } catch (error) {
      answer(error instanceof InputError ? HTTP.badInput : HTTP.failed, describeError(error));
    }
  });

  const path = locateSocket(dbFile);
  const isFile = path.startsWith("/");
  if (isFile && !(await askBot(dbFile)).isListening) await rm(path, { force: true });
  await once(server.listen({ path, readableAll: isFile, writableAll: isFile }), "listening").catch((error) => {
    throw error.code === "EADDRINUSE" ? makeSecondBotError(dbFile) : error;
  });
  let isOldKeyGone = false;
  return {
    keepKey: async () => {
      if (!isOldKeyGone) await rm(keyFile, { force: true });
      isOldKeyGone = true;
      await writeFile(keyFile, key, { flag: "wx", mode: 0o600 }).catch(() => {});
    },
    close: () => void server.close(),
  };
}

export function makeSecondBotError(dbFile: string): InputError {
  return new InputError(`another bot is already using ${dbFile}: stop it, or give this one its own --db`);
}

/** A bot that listens but is stuck gives no report. */
export async function askBot(dbFile: string): Promise<{ isListening: boolean; report?: BotReport }> {
  try {
    const response = await call(dbFile, { signal: AbortSignal.timeout(REPORT_TIMEOUT_MS) });
    return { isListening: true, report: BOT_REPORT.parse(await json(response)) };
  } catch (error) {
    return { isListening: !isAbsent(error) };
  }
}

/** Returns the bot's answer, or throws its refusal. */
export async function commandBot(dbFile: string, command: BotCommand, triesLeft = KEY_WAIT.tries): Promise<string> {
  const authorization = await readFile(`${resolveLinks(dbFile)}-control`, "utf8").catch(() => "");
  const options = { method: "POST", headers: { authorization }, signal: AbortSignal.timeout(COMMAND_TIMEOUT_MS) };
  const response = await call(dbFile, options, JSON.stringify(command)).catch((error: unknown) => {
    if (isAbsent(error)) throw new InputError(`no bot is running on ${dbFile}`);
    throw new UnavailableError("the bot did not answer: see its log");
  });
  const sentence = await text(response);
  if (response.statusCode === HTTP.ok) return sentence;
  if (response.statusCode === HTTP.forbidden && triesLeft > 1)
    return sleep(KEY_WAIT.pauseMs).then(() => commandBot(dbFile, command, triesLeft - 1));
  throw response.statusCode === HTTP.failed ? new UnavailableError(sentence) : new InputError(sentence);
}

async function call(dbFile: string, options: RequestOptions, body?: string): Promise<IncomingMessage> {
  const sent = request({ ...options, socketPath: locateSocket(dbFile), agent: false }).on("error", () => {});
  const [response] = await once(sent.end(body), "response");
  return response;
}

function isAbsent(error: unknown): boolean {
  return ["ECONNREFUSED", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "");
}
