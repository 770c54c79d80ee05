import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { makeWaitingRoom } from "./waiting-room";

async function openRoom(patienceMs) {
  const room = makeWaitingRoom(patienceMs).listen(0, "127.0.0.1");
  await once(room, "listening");
  onTestFinished(() => room.close());
  return { room, port: room.address().port };
}

test("a request that comes before the dashboard waits, and the dashboard answers it", async () => {
  const { room, port } = await openRoom(200_000);
  const reply = fetch(`http://127.0.0.1:${port}`, { method: "POST", body: "early" });
  await once(room, "connection");
  room.close();
  const dashboard = createServer(async (request, response) => response.end(await text(request)));
  dashboard.listen(port, "127.0.0.1");
  onTestFinished(() => dashboard.close().closeAllConnections());
  expect(await (await reply).text()).toBe("early");
});

test("a visitor who has waited long is told that the dashboard is being built", async () => {
  const { port } = await openRoom(0);
  const reply = await fetch(`http://127.0.0.1:${port}`);
  expect([reply.status, await reply.text()]).toEqual([503, expect.stringContaining("being built")]);
});
