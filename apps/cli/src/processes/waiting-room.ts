import { once } from "node:events";
import { connect, createServer, type Server, type Socket } from "node:net";
import { pipeline } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";

/** A dashboard that is already built starts well within this time. A build takes longer, and visitors are told so. */
const PATIENCE_MS = 15_000;
const RETRY_MS = 50;
const BEING_BUILT = [
  "HTTP/1.1 503 Service Unavailable",
  "content-type: text/plain",
  "connection: close",
  "refresh: 2",
  "",
  "Slalom's dashboard is being built. This page reloads by itself.",
].join("\r\n");

/**
 * A server that keeps the dashboard's port until the dashboard is ready. Connections wait. Once this server has been
 * closed, each of them is joined to whichever server listens on the port next.
 */
export function makeWaitingRoom(patienceMs = PATIENCE_MS): Server {
  const admit = async (visitor: Socket): Promise<void> => {
    const { localAddress: host, localPort: port = 0 } = visitor;
    const deadline = performance.now() + patienceMs;
    visitor.on("error", () => {}).unref();
    while (performance.now() < deadline) {
      await sleep(RETRY_MS, undefined, { ref: false });
      if (room.listening) continue;
      const dashboard = connect({ host, port }).unref();
      if (await once(dashboard, "connect").catch(() => false)) {
        pipeline(visitor, dashboard, visitor, () => {});
        return;
      }
    }
    visitor.resume().end(BEING_BUILT);
  };
  const room = createServer({ pauseOnConnect: true }, admit);
  return room;
}
