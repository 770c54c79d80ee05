import { describeError } from "@slalom/runtime";
import type { HostedPlanners, PlannerVersion } from "./hosted-planners";
import type { PlannerSource, Planners } from "./planners";
import type { Reporter } from "./reporter";

/** The planners of a live bot. `reload` switches them between two games, and a version that fails is rolled back. */
export class PlannerVersions implements PlannerSource {
  current: HostedPlanners;
  /** Takes over at the start of the next game. */
  private next: HostedPlanners | undefined;
  /** The versions that a rollback returns to. The bot's own build is the first. */
  private readonly earlier: PlannerVersion[] = [];

  constructor(
    own: PlannerVersion,
    private readonly openPlanners: (version: PlannerVersion, onFailure: (cause: string) => void) => HostedPlanners,
    private readonly reporter: Reporter,
  ) {
    this.current = this.open(own);
  }

  get version(): string {
    return this.upcoming.version;
  }

  /** Gets a version ready for the next game. */
  async load(version: PlannerVersion): Promise<void> {
    if (version.version === this.version) return;
    const opened = this.open(version);
    try {
      await opened.ready;
    } catch (error) {
      void opened.close();
      this.reportRollback(version.version, `it could not be loaded: ${describeError(error)}`);
      return;
    }
    this.earlier.push(this.upcoming.source);
    this.queue(opened);
  }

  take(): Planners {
    if (this.current.isBroken) this.reportFailure("its thread crashed or stopped responding");
    if (this.upcoming.isBroken) this.queue(this.open(this.upcoming.source));
    if (this.next) {
      if (this.next.version !== this.current.version)
        this.reporter.info(`now playing with version ${this.next.version} of the planners`);
      void this.current.close();
      this.current = this.next;
      this.next = undefined;
    }
    return this.current;
  }

  /** The bot's own build has nothing to go back to, and a version that is about to be replaced needs no rollback. */
  reportFailure(cause: string): void {
    const restored = this.next ? undefined : this.earlier.pop();
    if (!restored) return;
    this.queue(this.open(restored));
    this.reportRollback(this.current.version, cause);
  }

  private get upcoming(): HostedPlanners {
    return this.next ?? this.current;
  }

  private reportRollback(failed: string, cause: string): void {
    const { version } = this;
    this.reporter.send((listener) => listener.versionRolledBack(failed, version, cause));
  }

  private open(version: PlannerVersion): HostedPlanners {
    const opened = this.openPlanners(version, (cause) => {
      if (opened === this.current) this.reportFailure(cause);
    });
    return opened;
  }

  private queue(planners: HostedPlanners): void {
    void this.next?.close();
    this.next = planners;
  }
}
