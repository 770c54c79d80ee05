import { once } from "node:events";
import { scratch } from "@slalom/testing/scratch";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { registerSecrets } from "./secrets";
import { supervise } from "./supervisor";

const file = scratch("child.mjs");
const contents = `
  import { hideSecrets } from "./secrets";
  import { joinSupervisor, tellSupervisor, whenAborted } from "./supervisor";
  const { input, signal } = await joinSupervisor();
  tellSupervisor({ text: hideSecrets(input.text ?? ""), threads: process.env.UV_THREADPOOL_SIZE });
  if (input.code) process.exit(input.code);
  while (input.hangs);
  await whenAborted(signal);
  process.send(signal.reason, () => process.exit());`;
buildSync({
  stdin: { contents, resolveDir: import.meta.dirname },
  bundle: true,
  platform: "node",
  format: "esm",
  outfile: file,
});

/** Each new child gets the next of the inputs. */
function start(inputs, options) {
  const seen = { messages: [], deaths: [], children: [] };
  const stopping = new AbortController();
  const done = supervise({
    name: "test",
    file,
    signal: stopping.signal,
    getInput: () => inputs.shift() ?? {},
    onStart: (child) => seen.children.push(child.on("message", (message) => seen.messages.push(message))),
    onDeath: (cause, code) => seen.deaths.push(cause) && code !== 2,
    ...options,
  });
  const stop = (reason) => {
    stopping.abort(reason);
    return done;
  };
  onTestFinished(() => stop("the test is over"));
  return { done, stop, ...seen };
}

test("a child that dies is restarted, knows the secrets, and learns why it is stopped", async () => {
  registerSecrets({ SLALOM_PASSWORD: "only-the-parent-read-this" });
  const { stop, messages, deaths } = start([{ code: 1 }, { text: "it is only-the-parent-read-this" }]);
  await expect.poll(() => messages).toContainEqual({ text: "it is SLALOM_PASSWORD", threads: "16" });
  await stop("enough");
  await expect.poll(() => messages.at(-1)).toBe("enough");
  expect(deaths).toEqual(["the test process ended with code 1"]);
});

test("the loop ends when its owner gives up", async () => {
  const { done, children } = start([{ code: 2 }]);
  await done;
  expect(children).toHaveLength(1);
});

test("a silent child is killed and restarted, and one that does not stop is killed", async () => {
  const { stop, messages, deaths, children } = start([{ hangs: true }, { hangs: true }], {
    onSilence: (seconds, child) => seconds === 1 && child.kill("SIGKILL"),
    stopMs: 10,
  });
  await expect.poll(() => messages.length).toBeGreaterThan(1);
  expect(deaths[0]).toBe("the test process ended with SIGKILL");
  await stop("enough");
  expect(children[1].signalCode).toBe("SIGKILL");
});

test("a child whose parent goes away while it starts does not stay behind", async () => {
  const { children } = start([{}], { onDeath: () => false });
  children[0].disconnect();
  await once(children[0], "exit");
  expect(children[0].signalCode).toBeNull();
});
