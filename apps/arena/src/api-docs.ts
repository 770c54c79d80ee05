/** The OpenAPI document, and Swagger UI to try the routes in. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { makeOpenApi } from "@slalom/protocol/openapi";
import { Hono } from "hono";

const ASSETS = { "swagger-ui.css": "text/css", "swagger-ui-bundle.js": "text/javascript" };

/** With no validator, the page asks no other server for anything. */
const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>API · Slalom arena</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="docs/swagger-ui.css">
<main id="api"></main>
<script src="docs/swagger-ui-bundle.js"></script>
<script>SwaggerUIBundle({ url: "openapi.json", dom_id: "#api", validatorUrl: null, tryItOutEnabled: true })</script>
</html>`;

export function makeApiDocs(swaggerFolder: string | undefined): Hono {
  const app = new Hono().get("/openapi.json", (c) => c.json(makeOpenApi()));
  if (swaggerFolder === undefined) return app;
  for (const [name, type] of Object.entries(ASSETS)) {
    const headers = { "content-type": `${type}; charset=utf-8` };
    app.get(`/docs/${name}`, async (c) => c.body(await readFile(join(swaggerFolder, name)), 200, headers));
  }
  return app.get("/docs", (c) => c.html(PAGE));
}
