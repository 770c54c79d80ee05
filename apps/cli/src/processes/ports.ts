import { once } from "node:events";
import { createServer } from "node:net";
import { InputError } from "@slalom/runtime";

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is already in use: choose another with --port",
  EACCES: "permission is denied",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "there is no such host",
  EAI_AGAIN: "there is no such host",
};

/** Says in plain words why a server could not start to listen. */
export function explainListening<T>(host: string, port: number, starting: Promise<T>): Promise<T> {
  return starting.catch((error) => {
    throw CAUSES[error.code] ? new InputError(`cannot listen on ${host}, port ${port}: ${CAUSES[error.code]}`) : error;
  });
}

/** Throws if no server could listen there. Port 0 means any free port. */
export async function checkPort(host: string, port: number): Promise<void> {
  const server = createServer((socket) => socket.destroy()).listen(port, host);
  await explainListening(host, port, once(server, "listening"));
  server.close();
}

export function formatAddress(host: string, port: number): string {
  return `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
}
