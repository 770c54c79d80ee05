// Runs the built command as a user does. The benchmarks use this too, so it has types and needs nothing of Vitest.
import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

type Args = readonly (string | number)[];

interface Options {
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly cwd?: string;
  readonly input?: string | Buffer;
}

interface Ending {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** The build that `npm test` has just made. The tests of the launcher have a checkout of their own. */
export const SLALOM = resolve("apps/cli/dist/slalom.js");
/** So that the settings of whoever runs the tests never send them to a real server, proxy or database. */
export const SETTING = /^(GAME_SERVER|TOKEN|REDIS_URL|SLALOM_\w+|\w+_proxy|npm_lifecycle_event|TURBO_HASH)$/i;
const running = new Set<Program>();

export class Program {
  readonly child: ChildProcessWithoutNullStreams;
  readonly ended: Promise<Ending>;
  stdout = "";
  stderr = "";
  private readonly events = new EventEmitter();

  constructor(file: string, args: Args, { env, cwd, input = "" }: Options = {}) {
    // An empty folder has no `.env`, and takes any default database.
    const folder = cwd ?? mkdtempSync(join(tmpdir(), "slalom-cwd-"));
    const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTING.test(name)));
    const environment = { ...inherited, SLALOM_DATA: join(folder, "data"), ...env };
    this.child = spawn(file, args.map(String), { cwd: folder, env: environment, detached: true });
    for (const stream of ["stdout", "stderr"] as const) {
      this.child[stream].setEncoding("utf8").on("data", (text: string) => {
        this[stream] += text;
        this.events.emit("change");
      });
    }
    this.child.stdin.on("error", () => {}).end(input);
    running.add(this);
    this.ended = once(this.child, "close").then(([code]) => {
      running.delete(this);
      this.events.emit("change");
      if (!cwd) rmSync(folder, { recursive: true, force: true });
      return { code, stdout: this.stdout, stderr: this.stderr };
    });
  }

  /** The first match in its output, once there is one. */
  async says(pattern: RegExp, timeout = 120_000): Promise<RegExpExecArray> {
    const signal = AbortSignal.timeout(timeout);
    for (;;) {
      const said = this.stdout + this.stderr;
      const match = pattern.exec(said);
      if (match) return match;
      if (!running.has(this) || signal.aborted)
        throw new Error(`${pattern} never came from ${this.child.spawnargs.join(" ")}:\n${said}`);
      await once(this.events, "change", { signal }).catch(() => {});
    }
  }

  readonly stop = (signal: NodeJS.Signals = "SIGTERM"): Promise<Ending> => {
    this.child.kill(signal);
    return this.ended;
  };
}

export const launch = (args: Args, options?: Options): Program =>
  new Program(process.execPath, [SLALOM, ...args], options);
export const slalom = (args: Args, options?: Options): Promise<Ending> => launch(args, options).ended;

/** Runs a command that must succeed, and returns what it printed. */
export async function output(args: Args, options?: Options): Promise<string> {
  const { code, stdout, stderr } = await slalom(args, options);
  if (code !== 0) throw new Error(`slalom ${args.join(" ")} ended with ${code}: ${stderr}`);
  return stdout;
}

export const json = async <T>(args: Args, options?: Options): Promise<T> => JSON.parse(await output(args, options));

/** Each program has a process group, so that a shell's children end with it. */
export async function stopAll(): Promise<void> {
  for (const { child } of running) {
    try {
      process.kill(-(child.pid ?? Number.NaN), "SIGKILL");
    } catch {
      // It has just ended.
    }
  }
  await Promise.all([...running].map(({ ended }) => ended));
}

/** A process that has ended, but that nobody has waited for, does not count. */
export function isAlive(pid: number): boolean {
  if (process.platform !== "linux")
    return /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", `${pid}`], { encoding: "utf8" }).stdout);
  try {
    // Tests ask many times a second, and `ps` reads every process's files.
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, "utf8"));
  } catch {
    return false;
  }
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export type Server = Program & { readonly port: number; readonly url: string };

async function whenListening(program: Program, announcement: RegExp, scheme = "http"): Promise<Server> {
  const port = Number((await program.says(announcement))[1]);
  return Object.assign(program, { port, url: `${scheme}://127.0.0.1:${port}` });
}

/** Redis cannot pick a port itself, and another test may take the free port first. */
export async function startRedis(attempts = 3): Promise<Server> {
  const args = ["--port", await freePort(), "--bind", "127.0.0.1", "--save", "", "--appendonly", "no"];
  return whenListening(new Program("redis-server", args), /port=(\d+)[\s\S]*Ready to accept/, "redis").catch((error) =>
    attempts > 1 ? startRedis(attempts - 1) : Promise.reject(error),
  );
}

export function startWeb(db: string, { port = 0, env }: Options & { port?: number } = {}): Promise<Server> {
  return whenListening(launch(["web", "--port", port, "--db", db], { env }), /Dashboard: \S+:(\d+)/);
}

/** The path at which the dashboard answers a query. */
export const queryPath = (name: string, input?: object): string =>
  `/api/trpc/${name}?input=${encodeURIComponent(JSON.stringify({ json: input }))}`;

export function startArena(args: Args): Promise<Server> {
  return whenListening(launch(["arena", "--port", 0, ...args]), /Arena: +\S+:(\d+)/);
}
