import { randomUUID } from "node:crypto";
import type { SentPlan } from "@slalom/db";
import { type Body, CallError, withDeadline } from "@slalom/protocol";
import type { Game } from "@slalom/sim";
import { type PlannerName, type ScoredPlan, scorePlan, solverVersion } from "@slalom/solver";
import type { Context } from "./context";
import type { GameLog } from "./game-log";
import type { Timeline } from "./timeline";

export interface Draft extends ScoredPlan {
  readonly planner: PlannerName;
  readonly seed: number;
  /** The targets that it was scored on. */
  readonly game: Game;
  /** Whether those include all the optional ones. */
  readonly isRevealed: boolean;
}

/** A planner's first plans are soon beaten, and sending one would spend the slot for a second. */
const SETTLING_MS = 400;
/** Room between the last but one plan's slot and the last call. */
const GUARD_MS = 100;

/**
 * Sends each better plan as soon as the rate limiter allows, and sends it again if the call fails. So a good plan is in
 * long before the deadline, and the last call, which cannot be retried, risks only the latest gain.
 */
export class Submitter {
  private best: { draft: Draft; foundAt: number } | undefined;
  private settled: Draft | undefined;
  private holdUntil = -Infinity;
  private change = new AbortController();

  constructor(
    private readonly context: Context,
    private readonly gameId: number,
    private readonly timeline: Timeline,
    private readonly log: GameLog,
  ) {}

  /** Takes a plan that is better than all before it. */
  offer(draft: Draft): void {
    const { clock, server } = this.context;
    if (draft.isRevealed !== this.best?.draft.isRevealed)
      this.holdUntil = clock.now() + server.link.scaled(SETTLING_MS);
    this.best = { draft, foundAt: clock.now() };
    this.log.draft(draft.plan.map(String));
    this.change.abort();
  }

  /** Runs until `planned` has aborted and the best plan is sent, or can no longer be. */
  async run(planned: AbortSignal): Promise<void> {
    const { clock, halt } = this.context;
    planned.addEventListener("abort", () => this.change.abort());
    while (!halt.aborted && clock.now() < this.timeline.earliestDeadline) {
      this.change = new AbortController();
      const unsent = this.best?.draft === this.settled ? undefined : this.best;
      if (!unsent && planned.aborted) return;
      const sendAt = unsent ? this.nextSending(planned.aborted) : Infinity;
      if (unsent && clock.now() >= sendAt) {
        await this.send(unsent.draft, unsent.foundAt);
      } else {
        const wakeAt = Math.min(sendAt, this.timeline.earliestDeadline);
        await withDeadline(clock, wakeAt, halt, (signal) => firstAbort(signal, this.change.signal));
      }
    }
  }

  /** While planning goes on, no plan may be sent so late that its slot would block the last call. */
  private nextSending(isPlanned: boolean): number {
    const { clock, server } = this.context;
    const readyAt = server.client.readyAt("plan");
    if (isPlanned) return readyAt;
    const lastCall = this.timeline.lastCall();
    const lastButOne =
      lastCall - server.client.interval - server.link.slowestRoundTrip() - server.link.scaled(GUARD_MS);
    const wanted = Math.max(readyAt, Math.min(this.holdUntil, lastButOne));
    return Math.max(wanted, clock.now()) <= lastButOne ? wanted : Math.max(readyAt, lastCall);
  }

  private async send(draft: Draft, foundAt: number): Promise<void> {
    const { clock, server, halt, journal } = this.context;
    const sent: SentPlan = {
      id: randomUUID(),
      plan: draft.plan.map(String),
      planner: draft.planner,
      version: solverVersion(),
      seed: draft.seed,
      foundTime: this.timeline.sinceStart(foundAt),
      sentTime: this.timeline.sinceStart(clock.now()),
      isRevealed: draft.isRevealed,
      score: draft.score,
      answer: "pending",
    };
    const call = server.call("plan", halt, (client, options) => client.plan(this.gameId, sent.plan, options));
    this.log.submission(sent);
    const reply = await call;

    if (reply instanceof CallError) {
      this.log.submission({ ...sent, answer: "failed", error: reply.message });
      return;
    }
    this.settled = draft;
    if (!reply.body.status) {
      journal.warn(`game ${this.gameId}: the server refused a plan as late`);
      this.log.submission({ ...sent, answer: "refused" });
      return;
    }
    const serverScore = reply.body.result.at(-1)?.score;
    const expected = expectedScore(draft, reply.body);
    const isDisputed = expected !== undefined && serverScore !== expected;
    if (isDisputed)
      journal.warn(`game ${this.gameId}: the server scored a plan ${serverScore}, and we scored it ${expected}`);
    this.log.submission({ ...sent, answer: "accepted", serverScore, isDisputed, score: expected ?? sent.score });
  }
}

/** Our score on the targets that the server used, where we know them. Before the reveal, it uses no optional ones. */
function expectedScore(draft: Draft, { is_set_optional }: Body<"plan">): number | undefined {
  if (!is_set_optional) return scorePlan({ ...draft.game, optional: [] }, draft.plan).score;
  return draft.isRevealed ? draft.score : undefined;
}

function firstAbort(...signals: readonly AbortSignal[]): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of signals) {
      if (signal.aborted) resolve();
      signal.addEventListener("abort", () => resolve());
    }
  });
}
