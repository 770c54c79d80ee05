import { once } from "node:events";
import { setEnvironmentData, Worker } from "node:worker_threads";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { hideCutSecrets, hideSecrets, refuseSecretsIn, registerSecrets, withoutSecrets } from "./secrets";

const TOKEN = "1f0e6c52-9a7b-4d38-b5c1-7e2d90a4f863";
const SETTINGS = {
  TOKEN,
  GAME_SERVER: "http://127.0.0.1:8080",
  SLALOM_PASSWORD: "hunter22",
  SLALOM_WEBHOOK: "https://chat.example/api/webhooks/Zk93hQpLx7TT01mNb",
  REDIS_URL: "redis://:p%40ssw0rd@127.0.0.1:6379",
};
beforeAll(() => registerSecrets(SETTINGS));
afterAll(() => setEnvironmentData("slalom secrets", undefined));

test.each([
  [`a ${TOKEN} b hunter22`, "a TOKEN b SLALOM_PASSWORD"],
  [`"${TOKEN.slice(0, 34)}…"`, '"TOKEN…"'],
  [SETTINGS.SLALOM_WEBHOOK, "SLALOM_WEBHOOK"],
  [SETTINGS.SLALOM_WEBHOOK.slice(0, -2), "https://chat.example/api/webhooks/SLALOM_WEBHOOK"],
  ["AUTH p@ssw0rd", "AUTH REDIS_URL"],
  [
    "# TOKEN = 'an old one'\nexport SLALOM_VIEW_PASSWORD=x",
    "# TOKEN=TOKEN\nexport SLALOM_VIEW_PASSWORD=SLALOM_VIEW_PASSWORD",
  ],
])("%s becomes %s", (text, hidden) => {
  expect(hideSecrets(text)).toBe(hidden);
});

test("ordinary text stays, even where it shares a host or a word with a secret", () => {
  const text = "the webhooks at https://chat.example and http://127.0.0.1:8080 do not know this TOKEN";
  expect(hideCutSecrets(text)).toBe(text);
});

test("any piece of six characters or more is hidden in text that was cut", () => {
  fc.assert(
    fc.property(fc.nat(30), fc.integer({ min: 6, max: 36 }), (from, length) => {
      expect(hideCutSecrets(`(${TOKEN.slice(from, from + length)})`)).toBe("(TOKEN)");
    }),
  );
});

test("a thread inherits the secrets", async () => {
  const code =
    'const t = require("node:worker_threads"); t.parentPort.postMessage(t.getEnvironmentData("slalom secrets"))';
  expect((await once(new Worker(code, { eval: true }), "message"))[0]).toContainEqual(
    expect.objectContaining({ TOKEN }),
  );
});

test("a command with a secret is refused, and an environment loses its secrets", () => {
  expect(() => refuseSecretsIn(["--rival", `old=cmd:./mine ${TOKEN}`])).toThrow("which a program must not get");
  expect(() => refuseSecretsIn(["cmd:./mine", "hunter22"])).not.toThrow();
  const environment = { ...SETTINGS, http_proxy: "host:1", HTTPS_PROXY: "us:hush@host:1" };
  expect(withoutSecrets(environment)).toEqual({ GAME_SERVER: SETTINGS.GAME_SERVER, http_proxy: "host:1" });
});
