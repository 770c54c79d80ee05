import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { openWebhook as open } from "./alerts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function openWebhook(answer = () => new Response()) {
  const [posts, lines] = [[], []];
  const fetch = async (_, { body }) => answer(posts.push(JSON.parse(body)));
  const { alert } = open(
    "https://hooks.example/s3cr3t",
    (line) => lines.push(line),
    () => fetch,
  );
  return { alert, posts, lines };
}

test("alerts that come together make one post, which mentions nobody", async () => {
  const { alert, posts } = openWebhook();
  alert("@everyone <!channel>");
  alert("<@123>\nsecond");
  await vi.runAllTimersAsync();
  const text = expect.stringMatching(/^Slalom on .*:\n＠everyone ‹!channel>\n‹＠123> second$/);
  expect(posts).toEqual([{ text, content: text, allowed_mentions: { parse: [] } }]);
});

test("an hour of an alert a second makes a few posts that Discord takes, and ends with the last alert", async () => {
  const { alert, posts } = openWebhook();
  for (let i = 1; i <= 3600; i++) {
    alert(`${i} ${"x".repeat(500)}`);
    await vi.advanceTimersByTimeAsync(1000);
  }
  await vi.runAllTimersAsync();
  expect(posts.length).toBeLessThan(25);
  expect(Math.max(...posts.map(({ content }) => content.length))).toBeLessThanOrEqual(2000);
  expect(posts.at(-1).text).toMatch(/\n3600 x+$/);
});

test("an alert waits for a webhook that fails, whose address is never logged", async () => {
  const { alert, posts, lines } = openWebhook((count) =>
    count < 3 ? Promise.reject(new Error("s3cr3t")) : new Response(),
  );
  alert("trouble");
  await vi.runAllTimersAsync();
  expect(posts.map(({ text }) => text.split("\n")[1])).toEqual(["trouble", "trouble", "trouble"]);
  expect(lines).toEqual(["warning: an alert waits for SLALOM_WEBHOOK: it cannot be reached"]);
});

test("long alerts keep their start and their end, and are spread over several posts", async () => {
  const { alert, posts } = openWebhook();
  for (const i of [1, 2, 3]) alert(`cause ${i} ${"😀".repeat(900)} advice ${i}`);
  await vi.runAllTimersAsync();
  const lines = posts.flatMap(({ text }) => text.split("\n").slice(1));
  expect(lines).toEqual([1, 2, 3].map((i) => expect.stringMatching(`^cause ${i} .*….* advice ${i}$`)));
  expect(posts.every(({ text }) => text.length <= 2000 && text.isWellFormed())).toBe(true);
});
