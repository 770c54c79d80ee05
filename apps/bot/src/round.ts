import type { Reply } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import { chooseContest } from "./choose-contest";
import type { Context } from "./context";
import { GameLog } from "./game-log";
import { followsOn, type Sighting } from "./same-run";
import { Timeline } from "./timeline";

/** What the bot holds of one game. */
export interface Round {
  readonly first: Reply<"state">;
  readonly timeline: Timeline;
  readonly log: GameLog;
}

export interface RoundOptions {
  readonly previous: Round | undefined;
  /** The contest to use. By default it is found, or made, for each game. */
  readonly contestId: number | undefined;
  /** Told the game's contest, once that is known. */
  readonly onFiled: (contestId: number) => void;
}

export function openRound(
  context: Context,
  first: Reply<"state">,
  { previous, contestId, onFiled }: RoundOptions,
): Round {
  const { clock, server } = context;
  const { timeScale } = server.link;
  const isInSequence = !!previous && followsOn(sightingOf(previous.first), sightingOf(first), timeScale) === "yes";
  const sighting = sightingOf(first, clock.wall() - clock.now());
  const log = new GameLog(context, {
    gameId: sighting.gameId,
    opening: {
      targets: first.body,
      isRevealed: first.body.is_set_optional,
      seenStartAt: sighting.deadline && sighting.deadline - TIMELINE.deadline * timeScale,
    },
    timeScale,
    findContest: async () => contestId ?? chooseContest(context, sighting, isInSequence),
    onFiled,
  });
  return { first, timeline: new Timeline(server.link, first), log };
}

/** By the monotonic clock, or by one that is `ahead` of it. */
function sightingOf({ body, receivedAt }: Reply<"state">, ahead = 0): Sighting {
  const deadline = body.plan_time > 0 ? ahead + receivedAt + body.plan_time : undefined;
  return { gameId: body.game_id, targets: body, deadline };
}
