/**
 * Chooses a proxy from the environment as curl does, except that `HTTP_PROXY` also counts in upper case. The libraries for
 * this, `proxy-from-env` and undici, know neither ranges in `NO_PROXY` nor passwords that are not escaped.
 */
import { BlockList, isIP } from "node:net";
import { InputError } from "@slalom/runtime";

const DEFAULT_PORT = 1080;
/** `[SCHEME://][USER[:PASSWORD]@]HOST[:PORT]` */
const PROXY = /^(\w+:\/\/)?(?:([^:]*)(?::(.*))?@)?([^@]*)$/;

/** The proxy for an address, if any. No error repeats a variable's value, which may hold a password. */
export function findProxy(address: string, env: NodeJS.Dict<string>): URL | undefined {
  const { protocol, hostname } = new URL(address);
  const findVariable = (...names: string[]): string | undefined =>
    names.flatMap((name) => [name, name.toUpperCase()]).find((name) => env[name]?.trim());
  const exceptions = (env[findVariable("no_proxy") ?? ""] ?? "").toLowerCase().split(/[\s,]+/);
  const name = findVariable(protocol === "https:" ? "https_proxy" : "http_proxy", "all_proxy");
  if (!name || exceptions.some((exception) => covers(exception, hostname))) return undefined;

  // The login is split off first, so that a password may hold any character, such as `#` or `/`.
  const [, scheme = "http://", username = "", password = "", host = ""] = PROXY.exec(env[name]?.trim() ?? "") ?? [];
  const text = scheme + host;
  const proxy = URL.canParse(text) ? new URL(text) : undefined;
  if (!proxy || !["http:", "https:"].includes(proxy.protocol))
    throw new InputError(`${name} must be an HTTP or HTTPS proxy, such as http://host:3128`);
  if (proxy.protocol === "http:" && !/:\d+\/?$/.test(text)) proxy.port = `${DEFAULT_PORT}`;
  return Object.assign(proxy, { username, password });
}

/** An exception is `*`, a domain with its subdomains, an address, or a range such as 10.0.0.0/8. */
function covers(exception: string, hostname: string): boolean {
  const trim = (text: string): string => text.replace(/[[\]]|^\.|\.$/g, "");
  const host = trim(hostname);
  const name = trim(exception);
  if (name === "*") return true;
  const version = isIP(host);
  if (version === 0) return name !== "" && (host === name || host.endsWith(`.${name}`));

  const family = version === 4 ? "ipv4" : "ipv6";
  const size = version === 4 ? 32 : 128;
  const [network = "", bits = `${size}`] = name.split("/");
  if (isIP(network) !== version || !/^\d+$/.test(bits) || Number(bits) > size) return false;
  const range = new BlockList();
  range.addSubnet(network, Number(bits), family);
  return range.check(host, family);
}
