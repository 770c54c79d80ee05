import { html } from "hono/html";

/** Whole in itself, since scripts and styles are behind the password too. */
export function renderLoginPage(next: string, problem = ""): ReturnType<typeof html> {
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
  button { background: #0067a5; border: 0; color: white; cursor: pointer; }
  p { color: light-dark(#b91c1c, #fca5a5); margin: 0; }
</style>
<main>
  <form method="post" action="/login">
    <h1>Slalom</h1>
    <label for="password">Password</label>
    <input id="password" name="password" type="password" autocomplete="current-password" required autofocus>
    <input name="next" type="hidden" value="${next}">
    <button>Log in</button>
    <p role="alert">${problem}</p>
  </form>
</main>
</html>`;
}
