/**
 * How `reload` hands planners to a running bot: it copies their built files to a folder beside the database, and names
 * the version in a file there. The copy is the bot's own, so no later build or install can change it.
 */
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { BUILT_FILES, builtFile, solverVersion } from "@slalom/solver";

export type PlannerModule = typeof import("@slalom/solver/reloadable");

export class PlannerStore {
  private readonly folder: string;

  constructor(dbFile: string) {
    this.folder = `${realpathSync(dbFile)}-planners`;
  }

  /** Empties the store, unless it is this owner's already. So a bot that `start` restarts keeps what was reloaded. */
  claim(owner: string): void {
    if (this.read("owner") === owner) return;
    rmSync(this.folder, { recursive: true, force: true });
    mkdirSync(this.folder);
    this.write("owner", owner);
  }

  /** Asks the bot to switch to this build's planners. */
  offerOwnVersion(): void {
    const [folder, partial] = [join(this.folder, solverVersion()), join(this.folder, `.partial-${process.pid}`)];
    if (!existsSync(folder)) {
      for (const name of BUILT_FILES) cpSync(builtFile(name), join(partial, "dist", name));
      writeFileSync(join(partial, "package.json"), JSON.stringify({ type: "module" }));
      renameSync(partial, folder);
    }
    this.write("wanted", solverVersion());
  }

  wantedVersion(): string | undefined {
    return this.read("wanted");
  }

  load(version: string): Promise<PlannerModule> {
    return import(pathToFileURL(join(this.folder, version, "dist", "reloadable.js")).href);
  }

  /** Keeps a version that has been asked for again. */
  discard(version: string): void {
    if (version !== this.wantedVersion()) rmSync(join(this.folder, version), { recursive: true, force: true });
  }

  private read(name: string): string | undefined {
    const file = join(this.folder, name);
    return existsSync(file) ? readFileSync(file, "utf8") : undefined;
  }

  private write(name: string, text: string): void {
    const partial = join(this.folder, `.${name}-${process.pid}`);
    writeFileSync(partial, text);
    renameSync(partial, join(this.folder, name));
  }
}
