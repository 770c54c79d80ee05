import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { InputError } from "@slalom/runtime";
import { makeWaitingRoom } from "./waiting-room";

const DASHBOARD_PORT = 3000;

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

/** A port that is kept for a server which is not yet running. */
export interface ReservedPort {
  readonly port: number;
  release(): Promise<void>;
}

/** Port 0 means any free port. With no port, the first free one from 3000 is taken. Visitors wait until it is released. */
export async function reservePort(host: string, wanted: number | undefined): Promise<ReservedPort> {
  const server = makeWaitingRoom();
  for (let port = wanted ?? DASHBOARD_PORT; !server.listening; port++) {
    const isSkipped = ({ code }: NodeJS.ErrnoException): boolean => wanted === undefined && code === "EADDRINUSE";
    const listening = once(server.listen(port, host), "listening");
    const attempt = listening.catch((error) => isSkipped(error) || Promise.reject(error));
    await explainListening(host, port, attempt);
  }
  return { port: (server.address() as AddressInfo).port, release: async () => void server.close() };
}

export function formatAddress(host: string, port: number): string {
  return `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
}
