/** The passwords. A login gives a cookie with a random token, and everything else needs that. */
import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import type { HttpBindings } from "@hono/node-server";
import type { Role } from "@slalom/api";
import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { isLoopback } from "./access";
import { OpenLogins } from "./open-logins";
import { renderLoginPage } from "./plain-pages";

/** Cookies ignore ports, so each login's name has a random ending. Dashboards on one host then keep theirs apart. */
const COOKIE = "slalom-login-";
/** Tells browsers apart behind a proxy that does not name their addresses. */
const VISITOR_COOKIE = "slalom-visitor";
const COOKIE_OPTIONS = { httpOnly: true, sameSite: "Lax" } as const;
const LOGIN_SECONDS = 7 * 24 * 3600;
/** Wrong passwords a minute: from one visitor, and through one proxy, since a visitor can pose as several. */
const ATTEMPTS = { visitor: 5, proxy: 60 };

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

interface Login {
  /** Logging in and out, and the check in front of every later route. */
  readonly routes: Hono<{ Bindings: HttpBindings }>;
  readonly findRole: (c: Context) => Role | undefined;
}

export function makeLogin(passwords: { team: string; viewer?: string }, keyFile: string): Login {
  const logins = new OpenLogins(keyFile);
  const accounts = (["team", "viewer"] as const).flatMap((role) => {
    const password = passwords[role];
    // The password is part of a login's digest, so a change of password ends the login.
    const identify = (token: string): string => digest(`${token} ${password}`).toString("hex");
    return password ? [{ role, password, identify }] : [];
  });
  const byVisitor = new RateLimiterMemory({ points: ATTEMPTS.visitor, duration: 60 });
  const byProxy = new RateLimiterMemory({ points: ATTEMPTS.proxy, duration: 60 });

  const listLogins = (c: Context): { role: Role; cookie: string; id: string }[] =>
    accounts.flatMap(({ role, identify }) =>
      Object.entries(getCookie(c))
        .map(([cookie, token]) => ({ role, cookie, id: identify(token) }))
        .filter(({ cookie, id }) => cookie.startsWith(COOKIE) && logins.has(id)),
    );
  const findRole = (c: Context): Role | undefined => listLogins(c)[0]?.role;
  const logOut = (c: Context): void => {
    for (const { cookie, id } of listLogins(c)) {
      logins.remove(id);
      deleteCookie(c, cookie);
    }
  };

  const routes = new Hono<{ Bindings: HttpBindings }>()
    .post("/login", bodyLimit({ maxSize: 8192 }), async (c) => {
      const form = new URLSearchParams(await c.req.text());
      const next = keepLocal(form.get("next"));
      const peer = c.env.incoming.socket.remoteAddress?.replace(/^::ffff:/, "") ?? "";
      const visitor = `${peer} ${isProxy(peer) ? identifyVisitor(c) : ""}`;
      try {
        await byVisitor.consume(visitor);
        await byProxy.consume(peer);
      } catch (refusal) {
        const seconds = Math.ceil((refusal as { msBeforeNext: number }).msBeforeNext / 1000);
        return c.html(renderLoginPage(next, `Too many attempts. Try again in ${seconds} s.`), 429, {
          "retry-after": `${seconds}`,
        });
      }
      const account = accounts.find(({ password }) =>
        timingSafeEqual(digest(form.get("password") ?? ""), digest(password)),
      );
      if (!account) return c.html(renderLoginPage(next, "That is not the password."), 401);

      await Promise.all([byVisitor.reward(visitor), byProxy.reward(peer)]);
      const secure = c.req.header("x-forwarded-proto") === "https" || c.req.header("origin")?.startsWith("https:");
      const token = randomBytes(32).toString("hex");
      logOut(c);
      logins.add(account.identify(token), Date.now() + LOGIN_SECONDS * 1000);
      setCookie(c, COOKIE + randomBytes(6).toString("hex"), token, {
        ...COOKIE_OPTIONS,
        maxAge: LOGIN_SECONDS,
        secure,
      });
      return c.redirect(next, 303);
    })
    .post("/logout", (c) => {
      logOut(c);
      return c.redirect("/", 303);
    })
    .use(async (c, next) => {
      const { pathname, search } = new URL(c.req.url);
      if (findRole(c)) return pathname === "/login" ? c.redirect("/") : next();
      if (pathname.startsWith("/api/")) return c.json({ error: "log in first" }, 401);
      if (!getCookie(c, VISITOR_COOKIE)) setCookie(c, VISITOR_COOKIE, randomBytes(12).toString("hex"), COOKIE_OPTIONS);
      return c.html(renderLoginPage(keepLocal(pathname + search)), 401);
    });
  return { routes, findRole };
}

/** A proxy is on this machine, or on a private network such as a container's. */
function isProxy(peer: string): boolean {
  return isLoopback(peer) || /^(10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|f[cd])/.test(peer);
}

/** Only the last address is the proxy's own word. */
function identifyVisitor(c: Context): string {
  const address = c.req.header("x-forwarded-for")?.split(",").at(-1) ?? c.req.header("x-real-ip");
  return (address ?? getCookie(c, VISITOR_COOKIE) ?? "").trim().slice(0, 64);
}

/** Only a path on this site is followed after a login. */
function keepLocal(path: string | null): string {
  return path && /^\/(?![/\\])[!-~]*$/.test(path) ? path : "/";
}
