/**
 * How `reload` hands planners to a running bot. In a folder beside the database, `reload` links a version to its build,
 * and writes the version's name to the file `wanted`. A bot of version 0.2.0 reads the same layout.
 */
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { resolveLinks } from "@slalom/db/database-files";
import { linkPlanners, solverVersion } from "@slalom/solver";
import type { PlannerVersion } from "../play/hosted-planners";

const POLL_MS = 100;

export class PlannerStore {
  private readonly folder: string;
  private lastWanted: string | undefined;

  constructor(dbFile: string) {
    this.folder = `${resolveLinks(dbFile)}-planners`;
  }

  /** Asks the bot to switch to the planners of this build. */
  async offerOwnVersion(): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    linkPlanners(join(this.folder, solverVersion()));
    await this.write("wanted", solverVersion());
  }

  /**
   * Empties the store unless it is this owner's already, and then passes each wanted version to `load`. It resolves once
   * any version that is wanted now has been loaded. It never rejects, since a bot plays on without the store.
   */
  async follow(owner: string, load: (version: PlannerVersion) => Promise<void>): Promise<void> {
    const check = (): Promise<void> => this.loadWanted(load).catch(() => {});
    const keepChecking = async (): Promise<never> => {
      for (;;) await sleep(POLL_MS, undefined, { ref: false }).then(check);
    };
    // If an earlier owner's files cannot be removed, the version that they name is ignored.
    await this.claim(owner).catch(async () => {
      this.lastWanted = await this.read("wanted");
    });
    await check();
    void keepChecking();
  }

  /** After a rollback, a restarted bot must not load the failed version, and `reload` may offer that version again. */
  async withdraw(failed: string, restored: string): Promise<void> {
    if ((await this.read("wanted")) === failed) await this.write("wanted", restored).catch(() => {});
  }

  private async claim(owner: string): Promise<void> {
    if ((await this.read("owner")) === owner) return;
    await rm(this.folder, { recursive: true, force: true });
    await mkdir(this.folder);
    await this.write("owner", owner);
  }

  private async loadWanted(load: (version: PlannerVersion) => Promise<void>): Promise<void> {
    const version = await this.read("wanted");
    if (!version || version === this.lastWanted) return;
    this.lastWanted = version;
    await load({ version, moduleUrl: pathToFileURL(join(this.folder, version, "dist", "reloadable.js")).href });
  }

  private read(name: string): Promise<string | undefined> {
    return readFile(join(this.folder, name), "utf8").catch(() => undefined);
  }

  private async write(name: string, text: string): Promise<void> {
    const partial = join(this.folder, `.${name}-${process.pid}`);
    await writeFile(partial, text);
    await rename(partial, join(this.folder, name));
  }
}
