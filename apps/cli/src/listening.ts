import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { InputError } from "@slalom/sim";

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is already in use: choose another with --port",
  EACCES: "permission is denied",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "there is no such host",
  EAI_AGAIN: "there is no such host",
};

/** Says in plain words why a server could not start to listen. */
export async function explainListening<T>(host: string, port: number, starting: Promise<T>): Promise<T> {
  try {
    return await starting;
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
    throw cause ? new InputError(`cannot listen on ${host}, port ${port}: ${cause}`) : error;
  }
}

/** Checks that a port is free, and returns it. For port 0, it finds one. */
export async function claimPort(host: string, port: number): Promise<number> {
  const server = createServer().listen(port, host);
  await explainListening(host, port, once(server, "listening"));
  const claimed = (server.address() as AddressInfo).port;
  await once(server.close(), "close");
  return claimed;
}

export function addressOf(host: string, port: number): string {
  return `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
}
