/** The pages that need no build and no login, so each carries its own styles. */
import { html } from "hono/html";

type Html = ReturnType<typeof html>;

function renderPage(title: string, content: Html): Html {
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Slalom</title>
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; font: 16px system-ui, sans-serif; background: light-dark(#f4f5f7, #0c0f14); }
  main, form { display: grid; gap: 0.75rem; }
  main { max-width: 20rem; margin: 20vh auto 0; }
  input, button { font: inherit; padding: 0.5rem 0.75rem; border: 1px solid #8b93a1; border-radius: 0.5rem; }
  button { background: #0067a5; border: 0; color: white; cursor: pointer; }
  [role=alert] { color: light-dark(#b91c1c, #fca5a5); margin: 0; }
</style>
<main><h1>Slalom</h1>${content}</main>
</html>`;
}

export function renderLoginPage(next: string, problem = ""): Html {
  const form = html`<form method="post" action="/login">
  <label for="password">Password</label>
  <input id="password" name="password" type="password" autocomplete="current-password" required autofocus>
  <input name="next" type="hidden" value="${next}">
  <button>Log in</button>
  <p role="alert">${problem}</p>
</form>`;
  return renderPage("Log in", form);
}

export function renderWaitingPage(problem: string): Html {
  return renderPage(
    "Waiting",
    html`<meta http-equiv="refresh" content="2"><p>${problem} This page reloads by itself.</p>`,
  );
}
