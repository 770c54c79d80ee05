import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { serve } from "@slalom/testing/http";
import { expect, test } from "vitest";
import { HotReloadRequest } from "./hot-reload-request";

test.each([
  ["h2c", "request"],
  ["websocket", "upgrade"],
])("an offer of %s reaches the %s listener", async (upgrade, listener) => {
  const server = await serve((_, response) => response.end("request"), { IncomingMessage: HotReloadRequest });
  server.on("upgrade", (_, socket) => socket.end("HTTP/1.1 200 OK\r\n\r\nupgrade"));
  const headers = { connection: "upgrade", upgrade };
  const [response] = await once(request(server.url, { headers }).end(), "response");
  expect(await text(response)).toBe(listener);
});
