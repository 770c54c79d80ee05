import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { serve, serveWebhook } from "@slalom/testing/http";
import { slalom } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";

test("a test alert is posted at once, even beside a folder named .env", async () => {
  const webhook = await serveWebhook();
  const cwd = scratch();
  mkdirSync(join(cwd, ".env"));
  expect(await slalom(["alert"], { cwd, env: { SLALOM_WEBHOOK: webhook.url } })).toMatchObject({ code: 0 });
  expect(webhook.said()).toContain("This is a test alert.");
});

test("a refused test alert fails with the cause, and never shows the address", async () => {
  const { url } = await serve((_, response) => response.writeHead(403).end());
  expect(await slalom(["alert"], { env: { SLALOM_WEBHOOK: `${url}/s3cr3t` } })).toEqual({
    code: 1,
    stdout: "",
    stderr: "error: SLALOM_WEBHOOK did not accept the alert: it answered 403\n",
  });
});
