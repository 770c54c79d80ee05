// Vitest runs this before each test file. Files share a process and its modules, so each must leave nothing behind.
import fc from "fast-check";
import { afterAll, vi } from "vitest";
import { stopAll } from "./processes";
import { removeScratchFolders } from "./scratch";

fc.configureGlobal({ seed: 2024 });

afterAll(async () => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
  await stopAll();
  removeScratchFolders();
});
