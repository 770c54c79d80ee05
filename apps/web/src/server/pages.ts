/** Serves the pages, which Next has built into plain files. Next itself is never loaded, which saves much memory. */
import { serveStatic } from "@hono/node-server/serve-static";
import type { Handler } from "hono";
import { renderWaitingPage } from "./plain-pages";

/** The folder of the built pages or, while there is none, a sentence that says why. */
export type FindPages = () => string | { readonly problem: string };

/** One built page serves every game, and reads the game's id from the address. */
function findFile(path: string): string {
  const page = path.replace(/^\/games\/\d{1,9}(?=$|[./])/, "/games/0").replace(/\/$/, "") || "/index";
  return /\.\w+$/.test(page) ? page : `${page}.html`;
}

export function servePages(findPages: FindPages): Handler {
  return async (c) => {
    const root = findPages();
    if (typeof root !== "string") return c.html(renderWaitingPage(root.problem), 503, { "retry-after": "2" });
    // The names of these files hold a hash of their content.
    const isHashed = c.req.path.startsWith("/_next/static/");
    c.header("cache-control", isHashed ? "private, max-age=31536000, immutable" : "no-store");
    const file = await serveStatic({ root, rewriteRequestPath: findFile })(c, async () => {});
    if (file) return file;
    const page = await serveStatic({ root, path: "404.html" })(c, async () => {});
    return page ? new Response(page.body, { status: 404, headers: page.headers }) : c.notFound();
  };
}
