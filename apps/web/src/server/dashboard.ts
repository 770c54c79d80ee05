/** The dashboard's HTTP server: access first, then tRPC and files under /api, and then the pages. */
import { createServer, type Server } from "node:http";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { appRouter, describeFailure, makeTransfers, openServices, type Role, VIEW_ONLY } from "@slalom/api";
import type { Database } from "@slalom/db";
import { readBotStatus } from "@slalom/db/bot-status";
import { InputError } from "@slalom/runtime";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { compress } from "hono/compress";
import { HTTPException } from "hono/http-exception";
import { isFromElsewhere, isKnownHost, requirePassword } from "./access";
import { makeLogin } from "./login";
import { type FindPages, servePages } from "./pages";

interface DashboardOptions {
  readonly db: Database;
  /** The open logins are kept beside it. */
  readonly dbFile: string;
  /** The address that the server is going to listen on. */
  readonly host: string;
  readonly password?: string;
  /** Lets spectators look, and do nothing else. */
  readonly viewPassword?: string;
  /** Further names that the dashboard is reached by, such as a proxy's. */
  readonly hostNames: readonly string[];
  readonly findPages: FindPages;
  readonly log: (line: string) => void;
}

const MAX_CALL_BYTES = 2 * 2 ** 20;
const SAFETY_HEADERS = {
  "content-security-policy": "frame-ancestors 'none'; base-uri 'none'; form-action 'self'; object-src 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
};

/** The server does not listen yet. */
export function makeDashboard(options: DashboardOptions): { server: Server; close: () => Promise<void> } {
  const { db, dbFile, host, password, viewPassword, hostNames, log } = options;
  requirePassword(host, password, viewPassword);
  const services = openServices(db, dbFile);
  const login = password ? makeLogin({ team: password, viewer: viewPassword }, `${dbFile}-key`) : undefined;
  const findRole = (c: Context): Role | undefined => (login ? login.findRole(c) : "team");
  const app = new Hono<{ Bindings: HttpBindings }>();

  app.use(async (c, proceed) => {
    for (const [name, value] of Object.entries(SAFETY_HEADERS)) c.env.outgoing.setHeader(name, value);
    if (!isKnownHost(c.req.header("host"), host, hostNames))
      return c.text("Unknown host name. If it is yours, add it to SLALOM_HOSTS.", 403);
    // A stream can start a planner, so calls are refused from elsewhere even when they only read.
    const isGuarded = !["GET", "HEAD"].includes(c.req.method) || c.req.path.startsWith("/api/trpc/");
    if (isGuarded && isFromElsewhere(c.req.raw.headers)) return c.text("Requests from other sites are refused.", 403);
    return proceed();
  });
  // A monitor has no login, and needs only the verdict.
  app.get("/api/health", async (c) => {
    const status = await readBotStatus(dbFile);
    const body = findRole(c) ? status : { isHealthy: status.isHealthy, state: status.state };
    return c.json(body, status.isHealthy ? 200 : 503, { "cache-control": "no-store" });
  });
  if (login) app.route("/", login.routes);
  app.use(compress());
  app.all("/api/trpc/*", bodyLimit({ maxSize: MAX_CALL_BYTES }), (c) =>
    fetchRequestHandler({
      endpoint: "/api/trpc",
      req: c.req.raw,
      router: appRouter,
      createContext: () => ({ ...services, role: findRole(c) ?? "viewer", hasLogin: !!login }),
      allowBatching: false,
    }),
  );
  app.post("/api/*", async (c, proceed) => (findRole(c) === "team" ? proceed() : c.json({ error: VIEW_ONLY }, 403)));
  app.route("/api", makeTransfers(services));
  // While Next swaps one page's head for the next one's, a browser finds no icon there and tries this address.
  app.get("/favicon.ico", (c) => c.redirect("/icon.svg"));
  app.get("*", servePages(options.findPages));
  app.onError((error, c) => {
    if (error instanceof HTTPException) return error.getResponse();
    if (!(error instanceof InputError)) log(`the dashboard failed a request: ${describeFailure(error)}`);
    return c.json({ error: describeFailure(error) }, error instanceof InputError ? 400 : 500);
  });

  const server = createServer(getRequestListener(app.fetch));
  return {
    server,
    close: async () => {
      server.close();
      server.closeAllConnections();
      await services.playground.close();
    },
  };
}
