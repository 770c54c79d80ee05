import { IncomingMessage } from "node:http";

/**
 * Once a server listens for upgrades, Node hands it every request that offers another protocol, and one that offers HTTP/2
 * then hangs. Node decides by the request's `upgrade` field, so this class sets that field only for a WebSocket.
 */
export class HotReloadRequest extends IncomingMessage {
  get upgrade(): boolean {
    return this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(_offersAnyProtocol: boolean) {}
}
