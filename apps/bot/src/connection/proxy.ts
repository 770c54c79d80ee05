/** Chooses a proxy from the environment as curl does, except that `HTTP_PROXY` also counts in upper case. */
import { BlockList, isIP } from "node:net";
import { InputError } from "@slalom/sim";

type Environment = Readonly<Record<string, string | undefined>>;

const DEFAULT_PORT = 1080;

/** No message repeats a value, which may hold a password. */
export function proxyFor(address: string, env: Environment): URL | undefined {
  const { protocol, hostname } = new URL(address);
  const nameOf = (...names: string[]): string | undefined =>
    names.flatMap((name) => [name, name.toUpperCase()]).find((name) => env[name]?.trim());
  const exceptions = (env[nameOf("no_proxy") ?? ""] ?? "").toLowerCase().split(/[\s,]+/);
  const name = nameOf(protocol === "https:" ? "https_proxy" : "http_proxy", "all_proxy");
  if (!name || exceptions.some((exception) => covers(exception, hostname))) return undefined;

  const value = env[name]?.trim() ?? "";
  const text = value.includes("://") ? value : `http://${value}`;
  const proxy = URL.canParse(text) ? new URL(text) : undefined;
  if (!proxy || !["http:", "https:"].includes(proxy.protocol))
    throw new InputError(`${name} must be an HTTP or HTTPS proxy, such as http://host:3128`);
  if (proxy.protocol === "http:" && !/:\d+\/?$/.test(text)) proxy.port = `${DEFAULT_PORT}`;
  return proxy;
}

/** An exception is `*`, a domain with its subdomains, an address, or a range such as 10.0.0.0/8. */
function covers(exception: string, hostname: string): boolean {
  const [host = "", name = ""] = [hostname, exception].map((each) => each.replace(/[[\]]|^\.|\.$/g, ""));
  if (name === "*") return true;
  const version = isIP(host);
  if (version === 0) return name !== "" && (host === name || host.endsWith(`.${name}`));

  const [family, size] = version === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const [network = "", bits = `${size}`] = name.split("/");
  if (isIP(network) !== version || !/^\d+$/.test(bits) || Number(bits) > size) return false;
  const range = new BlockList();
  range.addSubnet(network, Number(bits), family);
  return range.check(host, family);
}
