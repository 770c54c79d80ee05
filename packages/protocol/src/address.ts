import { InputError } from "@slalom/sim";

/** A server's address in one spelling: with no `/api` and no closing slash. The message never repeats the input. */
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
