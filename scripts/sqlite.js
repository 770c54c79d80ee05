// SQLite is the one native part. It is compiled here, because its own installer would download a binary from GitHub.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { step } from "./run.js";

export const BINDING = join("build", "Release", "better_sqlite3.node");
/** What it takes to compile the binding. */
export const SOURCES = ["package.json", "binding.gyp", "LICENSE", "src", "deps"];

/**
 * Whether this Node can load a compiled binding.
 * @param {string} binding
 * @returns {boolean}
 */
export function loads(binding) {
  try {
    createRequire(import.meta.url)(binding);
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} folder better-sqlite3's sources.
 * @returns {Promise<void>}
 */
export async function compileSqlite(folder) {
  const tools = process.platform === "win32" ? [] : ["make", process.env.CXX ?? "c++", "python3"];
  const missing = tools.filter((tool) => spawnSync(`${tool} --version`, { shell: true }).status !== 0);
  if (missing.length > 0) {
    const remedy = process.platform === "darwin" ? "xcode-select --install" : "apt install build-essential python3";
    throw new Error(`compiling SQLite needs ${missing.join(", ")}: install them, as with \`${remedy}\``);
  }
  // Node's own headers, where it came with them, save node-gyp a download.
  const prefix = dirname(dirname(realpathSync(process.execPath)));
  const hasHeaders = existsSync(join(prefix, "include", "node", "node.h"));
  await step("Compiling SQLite", "run build-release", {
    cwd: folder,
    // -O1 compiles in a third of the time of -O3.
    env: { JOBS: "max", CFLAGS: "-O1", CXXFLAGS: "-O1", ...(hasHeaders && { npm_config_nodedir: prefix }) },
  });
}

/**
 * For an installed copy: the binding that was packed with it if that loads here, and else one compiled into `cache`.
 * @param {string} packed
 * @param {string} cache
 * @returns {Promise<string>}
 */
export async function findBinding(packed, cache) {
  if (loads(join(packed, BINDING))) return join(packed, BINDING);
  const { version } = JSON.parse(readFileSync(join(packed, "package.json"), "utf8"));
  const binding = join(cache, `sqlite-${version}-${process.arch}-${process.versions.modules}.node`);
  if (existsSync(binding)) return binding;

  const scratch = mkdtempSync(join(tmpdir(), "slalom-sqlite-"));
  try {
    for (const name of SOURCES) cpSync(join(packed, name), join(scratch, name), { recursive: true });
    await compileSqlite(scratch);
    mkdirSync(cache, { recursive: true });
    cpSync(join(scratch, BINDING), `${binding}.${process.pid}`);
    renameSync(`${binding}.${process.pid}`, binding);
    return binding;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
