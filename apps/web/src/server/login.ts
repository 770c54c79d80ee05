/** The team password. A login gives a signed cookie, and everything else needs that. */
import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import type { HttpBindings } from "@hono/node-server";
import { type Context, Hono } from "hono";
import { getSignedCookie, setSignedCookie } from "hono/cookie";
import { html } from "hono/html";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { limitBody } from "./limit-body";

const COOKIE = "slalom-login";
const LOGIN_SECONDS = 7 * 24 * 3600;
/** Wrong passwords a minute, from one address. */
const ATTEMPTS = 5;

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

export interface Login {
  /** The login itself, and the check in front of every later route. */
  readonly routes: Hono<{ Bindings: HttpBindings }>;
  readonly isLoggedIn: (c: Context) => Promise<boolean>;
}

/** Logins outlast a restart because the key is kept in a file, and end with a change of password because it is mixed in. */
export function makeLogin(password: string, keyFile: string): Login {
  if (!existsSync(keyFile)) writeFileSync(keyFile, randomBytes(32).toString("hex"), { mode: 0o600 });
  const secret = readFileSync(keyFile, "utf8") + password;
  const attempts = new RateLimiterMemory({ points: ATTEMPTS, duration: 60 });

  const isLoggedIn = async (c: Context): Promise<boolean> =>
    Number(await getSignedCookie(c, secret, COOKIE)) > Date.now();

  const routes = new Hono<{ Bindings: HttpBindings }>()
    .post("/login", limitBody({ maxSize: 8192 }), async (c) => {
      const form = new URLSearchParams(await c.req.text());
      const next = localPath(form.get("next"));
      const address = c.env.incoming.socket.remoteAddress ?? "";
      const { consumedPoints, msBeforeNext } = await attempts.penalty(address);
      if (consumedPoints > ATTEMPTS) {
        const seconds = Math.ceil(msBeforeNext / 1000);
        return c.html(loginPage(next, `Too many attempts. Try again in ${seconds} s.`), 429, {
          "retry-after": `${seconds}`,
        });
      }
      if (!timingSafeEqual(digest(form.get("password") ?? ""), digest(password)))
        return c.html(loginPage(next, "That is not the team password."), 401);

      await attempts.reward(address);
      const expiry = `${Date.now() + LOGIN_SECONDS * 1000}`;
      const secure = c.req.header("x-forwarded-proto") === "https";
      await setSignedCookie(c, COOKIE, expiry, secret, {
        httpOnly: true,
        sameSite: "Lax",
        maxAge: LOGIN_SECONDS,
        secure,
      });
      return c.redirect(next, 303);
    })
    .use(async (c, next) => {
      const { pathname, search } = new URL(c.req.url);
      if (await isLoggedIn(c)) return pathname === "/login" ? c.redirect("/") : next();
      if (pathname.startsWith("/api/")) return c.json({ error: "log in first" }, 401);
      return c.html(loginPage(localPath(pathname + search)), 401);
    });
  return { routes, isLoggedIn };
}

/** Only a path on this site is followed after a login. */
function localPath(path: string | null): string {
  return path && /^\/(?![/\\])[!-~]*$/.test(path) ? path : "/";
}

/** Whole in itself, since scripts and styles are behind the password too. */
function loginPage(next: string, problem = ""): ReturnType<typeof html> {
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Log in · Slalom</title>
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; font: 16px system-ui, sans-serif; background: light-dark(#f4f5f7, #0c0f14); }
  form { display: grid; gap: 0.75rem; max-width: 20rem; margin: 20vh auto 0; }
  input, button { font: inherit; padding: 0.5rem 0.75rem; border: 1px solid #8b93a1; border-radius: 0.5rem; }
  button { background: #c2410c; border: 0; color: white; cursor: pointer; }
  p { color: light-dark(#b91c1c, #fca5a5); margin: 0; }
</style>
<main>
  <form method="post" action="/login">
    <h1>Slalom</h1>
    <label for="password">Team password</label>
    <input id="password" name="password" type="password" autocomplete="current-password" required autofocus>
    <input name="next" type="hidden" value="${next}">
    <button>Log in</button>
    <p role="alert">${problem}</p>
  </form>
</main>
</html>`;
}
