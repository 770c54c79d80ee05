import { expect, onTestFinished, test, vi } from "vitest";
import { printTable, showProgress } from "./terminal";

test("the progress line has a time left only once something is done", () => {
  vi.useFakeTimers();
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => {
    write.mockRestore();
    vi.useRealTimers();
  });
  const progress = showProgress(20, 0, "candidates");
  for (const done of [0, 10]) {
    vi.advanceTimersByTime(5000);
    progress.update(done, "note");
  }
  progress.stop();
  const written = write.mock.calls.map(([text]) => text).join("");
  expect(written).toContain(" 0/20 candidates  note");
  expect(written).toContain(" 10/20 candidates, 10 s left  note");
  expect(written).not.toContain(" 0/20 candidates,");
});

test("a table lines up wide characters and numbers, and shows control characters as escapes", () => {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  printTable(
    ["player", ">score", "note"],
    [
      ["天下一", 7, ""],
      ["a\nb", 105, "ours"],
    ],
  );
  expect(write.mock.calls[0][0]).toBe("player    score  note\n天下一        7\na\\u000ab    105  ours\n");
});
