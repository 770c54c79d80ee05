import { randomUUID } from "node:crypto";
import type { SentPlan } from "@slalom/db";
import { type Body, CallError } from "@slalom/protocol";
import { type Clock, withScope } from "@slalom/runtime";
import type { Game } from "@slalom/sim";
import { type FoundPlan, scorePlan } from "@slalom/solver";
import type { ServerConnection } from "../connection/server-connection";
import type { Log } from "../contracts";
import type { CurrentGame } from "./current-game";

export interface SubmitterOptions {
  readonly clock: Clock;
  readonly server: ServerConnection;
  readonly log: Log;
  /** Aborts a moment after the bot is asked to stop, when there is no more time to send a last plan. */
  readonly halt: AbortSignal;
}

export interface Offer extends FoundPlan {
  readonly seed: number;
  /** The targets that it was scored on. */
  readonly game: Game;
  /** Whether those include all the optional ones. */
  readonly isRevealed: boolean;
}

/** A planner's first plans are soon beaten, and after sending one the rate limit would block the next for a second. */
const HOLD_MS = 400;
/** Spare time between the end of the second-last plan's rate limit and the last call. */
const SLACK_MS = 100;

/**
 * Sends each better plan as soon as the rate limiter allows, and sends it again if the call fails. So a good plan is in
 * long before the deadline, and the last call, which cannot be retried, risks only the latest gain.
 */
export class Submitter {
  private best: { offer: Offer; foundAt: number } | undefined;
  private answered: Offer | undefined;
  private holdUntil = -Infinity;
  /** Makes `run` look again at what there is to send. */
  private wake = (): void => {};

  constructor(
    private readonly options: SubmitterOptions,
    private readonly game: Pick<CurrentGame, "id" | "timeline" | "planSent">,
  ) {}

  /** Takes a plan that is better than all before it. */
  offer(offer: Offer): void {
    const { clock, server } = this.options;
    if (offer.isRevealed !== this.best?.offer.isRevealed) this.holdUntil = clock.now() + server.speed.scaled(HOLD_MS);
    this.best = { offer, foundAt: clock.now() };
    this.wake();
  }

  /** Runs until `planned` has aborted and the best plan is sent, or can no longer be. */
  async run(planned: AbortSignal): Promise<void> {
    const { clock, halt } = this.options;
    planned.addEventListener("abort", () => this.wake());
    while (!halt.aborted && clock.now() < this.game.timeline.earliestDeadline) {
      const unsent = this.best?.offer === this.answered ? undefined : this.best;
      if (!unsent && planned.aborted) return;
      const sendAt = unsent ? this.computeSendTime(planned.aborted) : Infinity;
      if (unsent && clock.now() >= sendAt) {
        await this.send(unsent.offer, unsent.foundAt);
      } else {
        const wakeAt = Math.min(sendAt, this.game.timeline.earliestDeadline);
        await withScope(halt, (signal, abort) => {
          this.wake = abort;
          return clock.sleepUntil(wakeAt, signal);
        });
      }
    }
  }

  /** While planning goes on, no plan may be sent so late that its slot would block the last call. */
  private computeSendTime(isPlanned: boolean): number {
    const { clock, server } = this.options;
    const readyAt = server.client.readyAt("plan");
    if (isPlanned) return readyAt;
    const lastCall = this.game.timeline.lastCall();
    const secondLastCall = lastCall - server.client.interval - server.latency.slowest() - server.speed.scaled(SLACK_MS);
    const wanted = Math.max(readyAt, Math.min(this.holdUntil, secondLastCall));
    return Math.max(wanted, clock.now()) <= secondLastCall ? wanted : Math.max(readyAt, lastCall);
  }

  private async send(offer: Offer, foundAt: number): Promise<void> {
    const { clock, server, halt, log } = this.options;
    const sent: SentPlan = {
      id: randomUUID(),
      plan: offer.plan.map(String),
      planner: offer.planner,
      version: offer.version,
      seed: offer.seed,
      foundTime: this.game.timeline.sinceStart(foundAt),
      sentTime: this.game.timeline.sinceStart(clock.now()),
      isRevealed: offer.isRevealed,
      score: offer.score,
      answer: "pending",
    };
    const call = server.call("plan", halt, (client, options) => client.plan(this.game.id, sent.plan, options));
    this.game.planSent(sent);
    const reply = await call;
    const answerTime = this.game.timeline.sinceStart(clock.now());

    if (reply instanceof CallError) {
      // Only the rate limiter's refusal is certain. After any other failure the server may have the plan all the same.
      const refusal = reply.code === "rate-limited" ? { answerTime } : {};
      this.game.planSent({ ...sent, ...refusal, answer: "failed", error: reply.message });
      return;
    }
    this.answered = offer;
    if (!reply.body.status) {
      log.warn(`game ${this.game.id}: the server refused a plan as late`);
      this.game.planSent({ ...sent, answerTime, answer: "refused" });
      return;
    }
    const serverScore = reply.body.result.at(-1)?.score;
    const expected = computeExpectedScore(offer, reply.body);
    const isDisputed = expected !== undefined && serverScore !== expected;
    if (isDisputed)
      log.warn(`game ${this.game.id}: the server scored a plan ${serverScore}, and we scored it ${expected}`);
    this.game.planSent({
      ...sent,
      answerTime,
      answer: "accepted",
      serverScore,
      isDisputed,
      score: expected ?? sent.score,
    });
  }
}

/** Our score on the targets that the server used, where we know them. Before the reveal, it uses no optional ones. */
function computeExpectedScore(offer: Offer, { is_set_optional }: Body<"plan">): number | undefined {
  if (!is_set_optional) return scorePlan({ ...offer.game, optional: [] }, offer.plan).score;
  return offer.isRevealed ? offer.score : undefined;
}
