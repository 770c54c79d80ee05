import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** A server on loopback for the length of a test. */
export async function serve(listener, options = {}) {
  const server = createServer(options, listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(server, { url: `http://127.0.0.1:${server.address().port}` });
}

export async function serveWebhook() {
  const posts = [];
  const { url } = await serve(async (request, response) => {
    posts.push(JSON.parse(await text(request)));
    response.writeHead(204).end();
  });
  return { posts, url: `${url}/hooks/s3cr3t-path`, said: () => posts.map((post) => post.text).join("\n") };
}

/** A proxy that passes every call on to `arena`, whichever host it names, and notes that host and the login. */
export async function serveProxy(arena) {
  const seen = new Set();
  const { url } = await serve(async (request, response) => {
    const { method, headers } = request;
    seen.add(`${new URL(request.url).host} ${atob(headers["proxy-authorization"]?.slice(6) ?? "")}`.trim());
    const body = method === "POST" ? await text(request) : undefined;
    const reply = await arena.handle(new Request(request.url, { method, body, headers }));
    response.writeHead(reply.status).end(await reply.text());
  });
  return { url, seen };
}
