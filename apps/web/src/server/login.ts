/** The passwords. A login gives a signed cookie, and everything else needs that. */
import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import type { HttpBindings } from "@hono/node-server";
import { limitBody, type Role } from "@slalom/api";
import { type Context, Hono } from "hono";
import { deleteCookie, getCookie, getSignedCookie, setCookie, setSignedCookie } from "hono/cookie";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { isLoopback } from "./access";
import { renderLoginPage } from "./login-page";

/** Logins from 0.2.0 and earlier have this name alone, and are still accepted. */
const COOKIE = "slalom-login";
/** Tells browsers apart behind a proxy that does not name their addresses. */
const VISITOR_COOKIE = "slalom-visitor";
const LOGIN_SECONDS = 7 * 24 * 3600;
/** Wrong passwords a minute: from one visitor, and through one proxy, since a visitor can pose as several. */
const ATTEMPTS = { visitor: 5, proxy: 60 };

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

export interface Login {
  /** Logging in and out, and the check in front of every later route. */
  readonly routes: Hono<{ Bindings: HttpBindings }>;
  readonly findRole: (c: Context) => Promise<Role | undefined>;
}

/** Logins outlast a restart because the key is kept in a file, and end with a change of password because it is mixed in. */
export function makeLogin(passwords: { team: string; viewer?: string }, keyFile: string): Login {
  const key = readKey(keyFile);
  // Cookies ignore ports, so each database's dashboard names its own.
  const cookie = `${COOKIE}-${digest(`cookie ${key} ${resolve(keyFile)}`).toString("hex", 0, 6)}`;
  const accounts = (["team", "viewer"] as const).flatMap((role) => {
    const password = passwords[role];
    return password ? [{ role, password, secret: key + password }] : [];
  });
  const byVisitor = new RateLimiterMemory({ points: ATTEMPTS.visitor, duration: 60 });
  const byProxy = new RateLimiterMemory({ points: ATTEMPTS.proxy, duration: 60 });

  const findRole = async (c: Context): Promise<Role | undefined> => {
    for (const { role, secret } of accounts)
      for (const name of [cookie, COOKIE]) if (Number(await getSignedCookie(c, secret, name)) > Date.now()) return role;
    return undefined;
  };
  const askForPassword = (c: Context, next: string): Response | Promise<Response> => {
    if (!getCookie(c, VISITOR_COOKIE))
      setCookie(c, VISITOR_COOKIE, randomBytes(12).toString("hex"), { httpOnly: true, sameSite: "Lax" });
    return c.html(renderLoginPage(next), 401);
  };

  const routes = new Hono<{ Bindings: HttpBindings }>()
    .post("/login", limitBody({ maxSize: 8192 }), async (c) => {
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
      const options = { httpOnly: true, sameSite: "Lax", maxAge: LOGIN_SECONDS, secure } as const;
      await setSignedCookie(c, cookie, `${Date.now() + LOGIN_SECONDS * 1000}`, account.secret, options);
      return c.redirect(next, 303);
    })
    .post("/logout", (c) => {
      for (const name of [cookie, COOKIE]) deleteCookie(c, name);
      return c.redirect("/", 303);
    })
    .use(async (c, next) => {
      const { pathname, search } = new URL(c.req.url);
      if (await findRole(c)) return pathname === "/login" ? c.redirect("/") : next();
      if (pathname.startsWith("/api/")) return c.json({ error: "log in first" }, 401);
      return askForPassword(c, keepLocal(pathname + search));
    });
  return { routes, findRole };
}

/** Beside a read-only database there can be no file, and logins end with the process. */
function readKey(file: string): string {
  if (existsSync(file)) return readFileSync(file, "utf8");
  const key = randomBytes(32).toString("hex");
  try {
    writeFileSync(file, key, { mode: 0o600 });
  } catch {
    // The key is then kept in memory alone.
  }
  return key;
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
