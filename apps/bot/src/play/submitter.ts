import { randomUUID } from "node:crypto";
import { CallError } from "@slalom/protocol";
import { withScope } from "@slalom/runtime";
import type { Game } from "@slalom/sim";
import { type FoundPlan, scorePlan } from "@slalom/solver";
import type { CurrentGame, Player } from "./player";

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
    private readonly player: Player,
    private readonly game: CurrentGame,
  ) {}

  /** Takes a plan that is better than all before it. */
  offer(offer: Offer): void {
    const { clock, server } = this.player;
    if (offer.isRevealed !== this.best?.offer.isRevealed) this.holdUntil = clock.now() + server.speed.scaled(HOLD_MS);
    this.best = { offer, foundAt: clock.now() };
    this.wake();
  }

  /** Runs until `planned` has aborted and the best plan is sent, or can no longer be. */
  async run(planned: AbortSignal): Promise<void> {
    const { clock, halt } = this.player;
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
    const { clock, server } = this.player;
    const readyAt = server.client.readyAt("plan");
    if (isPlanned) return readyAt;
    const lastCall = this.game.timeline.lastCall();
    const secondLastCall = lastCall - server.client.interval - server.latency.slowest() - server.speed.scaled(SLACK_MS);
    const wanted = Math.max(readyAt, Math.min(this.holdUntil, secondLastCall));
    return Math.max(wanted, clock.now()) <= secondLastCall ? wanted : Math.max(readyAt, lastCall);
  }

  private async send(offer: Offer, foundAt: number): Promise<void> {
    const { clock, server, halt, monitor } = this.player;
    const { id: gameId, timeline, planSent } = this.game;
    const { game, plan, planner, version, seed, isRevealed, score } = offer;
    const times = { foundTime: timeline.sinceStart(foundAt), sentTime: timeline.sinceStart(clock.now()) };
    const sent = { id: randomUUID(), plan: plan.map(String), planner, version, seed, isRevealed, score, ...times };
    const call = server.call("plan", [gameId, sent.plan], halt);
    planSent({ ...sent, answer: "pending" });
    const reply = await call;
    const answerTime = timeline.sinceStart(clock.now());

    if (reply instanceof CallError) {
      // Only the rate limiter's refusal is certain. After any other failure the server may have the plan all the same.
      const refusal = reply.code === "rate-limited" ? { answerTime } : {};
      return planSent({ ...sent, ...refusal, answer: "failed", error: reply.message });
    }
    this.answered = offer;
    const { status, result, is_set_optional: usedOptional } = reply.body;
    if (!status) {
      monitor.warn(`game ${gameId}: the server refused a plan as late`);
      return planSent({ ...sent, answerTime, answer: "refused" });
    }
    // Before the reveal the server uses no optional targets. After it, an early plan's true score is unknown to us.
    const expected = usedOptional ? score : scorePlan({ ...game, optional: [] }, plan).score;
    const serverScore = result.at(-1)?.score;
    const isDisputed = (isRevealed || !usedOptional) && serverScore !== expected;
    if (isDisputed)
      monitor.warn(`game ${gameId}: the server scored a plan ${serverScore}, and we scored it ${expected}`);
    planSent({ ...sent, answerTime, answer: "accepted", serverScore, isDisputed, score: expected });
  }
}
