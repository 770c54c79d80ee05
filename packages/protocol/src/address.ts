import { InputError } from "@slalom/runtime";

const MAX_SHOWN_LENGTH = 200;

/** A server's address in one form: with no `/api` and no closing slash. The message never repeats the input. */
export function normaliseServer(address: string): string {
  const url = URL.canParse(address.trim()) ? new URL(address.trim()) : undefined;
  if (!url || !["http:", "https:"].includes(url.protocol)) {
    throw new InputError("GAME_SERVER must be an address that starts with http:// or https://");
  }
  if (url.username || url.password || url.search || /\/api\/[^/]/.test(url.pathname)) {
    throw new InputError("GAME_SERVER must be the server's address alone, with no login, route, token or query");
  }
  return url.origin + url.pathname.replace(/\/+$/, "").replace(/\/api$/, "");
}

/** For a redirect, its status and the server's new address. The route, the query and the token are left out. */
export function describeRedirect(response: Response, server: string, token: string): string | undefined {
  const location = response.status >= 300 && response.status < 400 ? response.headers.get("location") : null;
  if (location === null || !URL.canParse(location, server)) return undefined;
  const { protocol, host, pathname } = new URL(location, server);
  const address = `${protocol}//${host}${/^(.*?)\/api\//.exec(pathname)?.[1] ?? ""}`;
  // A URL's host is in lower case, and its path may be escaped.
  const holdsToken = unescapeText(address).toLowerCase().includes(token.toLowerCase());
  return holdsToken || address === server
    ? `${response.status}, a redirect that is not followed`
    : `${response.status}, a redirect to ${address.slice(0, MAX_SHOWN_LENGTH)}: if the server has moved, set GAME_SERVER to that`;
}

function unescapeText(text: string): string {
  return new URLSearchParams(`text=${text.replace(/[&+]/g, encodeURIComponent)}`).get("text") ?? text;
}
