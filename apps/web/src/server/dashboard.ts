/** The dashboard's HTTP server: access first, then tRPC and files under /api, and Next for the pages. */
import { createServer, type Server } from "node:http";
import { isIPv6, type Socket } from "node:net";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import {
  appRouter,
  limitBody,
  listQueriesByChange,
  makeTransfers,
  openServices,
  type Role,
  VIEW_ONLY,
} from "@slalom/api";
import { API_ADDRESS_HEADER } from "@slalom/api/address";
import { type Database, describeDbError, readBotStatus } from "@slalom/db";
import { InputError } from "@slalom/sim";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import { type Context, Hono } from "hono";
import { compress } from "hono/compress";
import { HTTPException } from "hono/http-exception";
import { isFromElsewhere, isKnownHost, requirePassword } from "./access";
import { HotReloadRequest } from "./hot-reload-request";
import { makeLogin } from "./login";

export interface DashboardOptions {
  readonly db: Database;
  /** The key that signs logins is kept beside it. */
  readonly dbFile: string;
  readonly host: string;
  /** Makes the server listen on `host`. */
  readonly listen: (server: Server) => Promise<void>;
  readonly password?: string;
  /** Lets spectators look, and do nothing else. */
  readonly viewPassword?: string;
  /** Further names that the dashboard is reached by, such as a proxy's. */
  readonly hostNames: readonly string[];
  /** The Next project. */
  readonly pagesFolder: string;
  readonly isDevelopment: boolean;
  readonly log: (line: string) => void;
}

export interface Dashboard {
  close(): Promise<void>;
}

const MAX_CALL_BYTES = 2 * 2 ** 20;
const MAX_BATCH = 20;
const SAFETY_HEADERS = {
  "content-security-policy": "frame-ancestors 'none'; base-uri 'none'; form-action 'self'; object-src 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
};

/** The address on which a connection came in, which is one that this server listens on. */
function getOwnAddress({ localAddress = "", localPort }: Socket): string {
  const address = localAddress.replace(/^::ffff:/, "");
  return `http://${isIPv6(address) ? `[${address}]` : address}:${localPort}`;
}

export async function startDashboard(options: DashboardOptions): Promise<Dashboard> {
  const { db, dbFile, host, password, viewPassword, hostNames, log } = options;
  requirePassword(host, password, viewPassword);
  const services = openServices(db, dbFile);
  const queries = listQueriesByChange();

  // A fresh clone starts the bot before Next is installed, so no command may load Next before it needs to.
  const { default: next } = await import("next");
  const app = new Hono<{ Bindings: HttpBindings }>();
  const server = createServer(
    options.isDevelopment ? { IncomingMessage: HotReloadRequest } : {},
    getRequestListener(app.fetch, { overrideGlobalObjects: false }),
  );
  // Next takes over the upgrades of the server that it is given, and a request that offers HTTP/2 then hangs. So Next
  // gets a server that never listens.
  const pages = next({ dir: options.pagesFolder, dev: options.isDevelopment, httpServer: createServer() });
  // Only hot reloading needs upgrades. Next would listen for them only after it has served a page, which is too late for
  // a tab that stayed open through a restart. Its types hide the handler.
  if (options.isDevelopment) {
    server.on("upgrade", async (...upgrade) => {
      await prepared;
      (pages as unknown as { upgradeHandler(...args: typeof upgrade): void }).upgradeHandler(...upgrade);
    });
  }

  app.use(async (c, proceed) => {
    for (const [name, value] of Object.entries(SAFETY_HEADERS)) c.env.outgoing.setHeader(name, value);
    if (!isKnownHost(c.req.header("host"), host, hostNames))
      return c.text("Unknown host name. If it is yours, add it to SLALOM_HOSTS.", 403);
    // A stream can start a planner, so calls are refused from elsewhere even when they only read.
    const isGuarded = !["GET", "HEAD"].includes(c.req.method) || c.req.path.startsWith("/api/trpc/");
    if (isGuarded && isFromElsewhere(c.req.raw.headers)) return c.text("Requests from other sites are refused.", 403);
    return proceed();
  });
  const login = password ? makeLogin({ team: password, viewer: viewPassword }, `${dbFile}-key`) : undefined;
  const findRole = async (c: Context): Promise<Role | undefined> => (login ? login.findRole(c) : "team");
  // A monitor has no login, and needs only the verdict.
  app.get("/api/health", async (c) => {
    const status = await readBotStatus(db, dbFile);
    const body = (await findRole(c)) ? status : { isHealthy: status.isHealthy, state: status.state };
    return c.json(body, status.isHealthy ? 200 : 503, { "cache-control": "no-store" });
  });
  if (login) app.route("/", login.routes);
  app.use("/api/*", compress());
  app.all("/api/trpc/*", limitBody({ maxSize: MAX_CALL_BYTES }), (c) =>
    fetchRequestHandler({
      endpoint: "/api/trpc",
      req: c.req.raw,
      router: appRouter,
      createContext: async () => ({ ...services, queries, role: (await findRole(c)) ?? "viewer", hasLogin: !!login }),
      maxBatchSize: MAX_BATCH,
    }),
  );
  app.post("/api/*", async (c, proceed) =>
    (await findRole(c)) === "team" ? proceed() : c.json({ error: VIEW_ONLY }, 403),
  );
  app.route("/api", makeTransfers(services));
  // While Next swaps one page's head for the next one's, a browser finds no icon there and tries this address.
  app.get("/favicon.ico", (c) => c.redirect("/icon.svg"));
  app.get("*", async ({ env }) => {
    await prepared;
    env.incoming.headers[API_ADDRESS_HEADER] = getOwnAddress(env.incoming.socket);
    await pages.getRequestHandler()(env.incoming, env.outgoing);
    return RESPONSE_ALREADY_SENT;
  });
  app.onError((error, c) => {
    if (error instanceof HTTPException) return error.getResponse();
    if (!(error instanceof InputError)) log(`the dashboard failed a request: ${describeDbError(error)}`);
    return c.json({ error: describeDbError(error) }, error instanceof InputError ? 400 : 500);
  });

  await options.listen(server);
  const prepared = pages.prepare();
  await prepared;
  return {
    close: async () => {
      server.close();
      server.closeAllConnections();
      services.changes.close();
      await services.playground.close();
    },
  };
}
