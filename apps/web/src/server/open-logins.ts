/** The logins that have not ended. They are kept in a file, so that both a login and its end outlast a restart. */
import { readFileSync, writeFileSync } from "node:fs";

const LINE = /^([\da-f]{64}) (\d+)$/gm;

/** Each login is known by a digest, from which its cookie cannot be made. An empty or damaged file admits nobody. */
export class OpenLogins {
  /** Takes the file's place while that cannot be written. */
  private unsaved: Map<string, number> | undefined;

  constructor(private readonly file: string) {
    this.save(this.read());
    // A file that cannot be changed may list a login that has ended.
    this.unsaved?.clear();
  }

  has(digest: string): boolean {
    return this.read().has(digest);
  }

  add(digest: string, endsAt: number): void {
    this.save(this.read().set(digest, endsAt));
  }

  remove(digest: string): void {
    const logins = this.read();
    if (logins.delete(digest)) this.save(logins);
  }

  /** The file is read each time, since two dashboards may serve one database. */
  private read(): Map<string, number> {
    try {
      const logins =
        this.unsaved ??
        [...readFileSync(this.file, "utf8").matchAll(LINE)].map(
          ([, digest = "", end]) => [digest, Number(end)] as const,
        );
      return new Map([...logins].filter(([, endsAt]) => endsAt > Date.now()));
    } catch {
      return new Map();
    }
  }

  private save(logins: Map<string, number>): void {
    try {
      writeFileSync(this.file, [...logins].map((login) => `${login.join(" ")}\n`).join(""), { mode: 0o600 });
      this.unsaved = undefined;
    } catch {
      this.unsaved = logins;
    }
  }
}
