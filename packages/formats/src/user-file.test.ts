import { saved } from "@slalom/testing/saved-file";
import { expect, test } from "vitest";
import { loadFile } from ".";

test.each([
  ["cannot read absent.json: there is no such file", "absent.json"],
  ["it is a folder", "."],
  ["over the limit of 1 MiB", saved(" ".repeat(2e6))],
])("loading a file fails with: %s", async (message, path) => {
  await expect(loadFile(path, "game")).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});
