/** Which requests may reach the dashboard at all. */
import { isIP } from "node:net";
import { hostname } from "node:os";
import { InputError } from "@slalom/runtime";

const MIN_PASSWORD_LENGTH = 8;

export function isLoopback(host: string): boolean {
  return ["localhost", "::1", "[::1]"].includes(host) || (isIP(host) === 4 && host.startsWith("127."));
}

export function requirePassword(host: string, password: string | undefined, viewPassword?: string): void {
  if (!password && !isLoopback(host)) {
    throw new InputError(
      `on ${host || "every address"} others could reach the dashboard: set a team password in SLALOM_PASSWORD`,
    );
  }
  for (const [name, value] of Object.entries({ SLALOM_PASSWORD: password, SLALOM_VIEW_PASSWORD: viewPassword }))
    if (value && value.length < MIN_PASSWORD_LENGTH)
      throw new InputError(`${name} must have at least ${MIN_PASSWORD_LENGTH} characters`);
  if (viewPassword && (!password || password === viewPassword))
    throw new InputError("SLALOM_VIEW_PASSWORD needs a different team password in SLALOM_PASSWORD");
}

/**
 * A page elsewhere can point its own name at our address, and then read us as its own origin. So only names that we
 * know are served. An address in numbers cannot be pointed anywhere.
 */
export function isKnownHost(header: string | undefined, host: string, names: readonly string[]): boolean {
  const name = /^(\[[\da-f:.]+\]|[\w.-]+)(:\d+)?$/i.exec(header ?? "")?.[1]?.toLowerCase();
  if (!name) return false;
  if (isLoopback(name) || names.some((each) => each.toLowerCase() === name)) return true;
  const ownNames = [host, hostname(), `${hostname()}.local`].map((each) => each.toLowerCase());
  return !isLoopback(host) && (isIP(name.replace(/^\[|\]$/g, "")) !== 0 || ownNames.includes(name));
}

/** Browsers say where a request comes from. A request that says nothing is not a browser's, and carries no stray cookie. */
export function isFromElsewhere(headers: Headers): boolean {
  const site = headers.get("sec-fetch-site");
  const origin = headers.get("origin");
  if (site !== null) return !["same-origin", "none"].includes(site);
  if (origin === null) return false;
  // Over plain HTTP a browser sends only the origin. A proxy may have dropped the port from the Host header.
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  return !url || ![url.host, url.hostname].includes(headers.get("host")?.toLowerCase() ?? "");
}
