// Generates the Prisma client, and embeds the migrations so that no installed copy has to find them on disk.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { readMigrations } from "./migration-files.js";

execFileSync(process.execPath, [createRequire(import.meta.url).resolve("prisma/build/index.js"), "generate"], {
  cwd: new URL("../..", import.meta.url),
  stdio: "inherit",
  env: { ...process.env, CHECKPOINT_DISABLE: "1", PRISMA_HIDE_UPDATE_MESSAGE: "1" },
});
writeFileSync(
  "src/generated/migrations.ts",
  `export const MIGRATIONS = ${JSON.stringify(readMigrations(), null, 2)};\n`,
);
