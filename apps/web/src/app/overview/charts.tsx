import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { Line } from "recharts";
import { BY_GAME, Chart, OUR_LINE, PLAIN_LINE } from "~/components/chart/chart";
import { Card } from "~/components/layout";
import { RaceChart, usualPlayers } from "~/components/race-chart";
import { Loaded } from "~/components/states";
import { type Contest, useTRPC } from "~/lib/api";
import { RIVAL, stylesOf, US } from "~/lib/colours";
import { useLinks } from "~/lib/use-contest";
import type { Summary } from "./position";

interface Props {
  readonly contest: Contest;
  readonly summary: Summary;
}

export function Race({ contest: { id: contestId, player: us, firstGameId }, summary }: Props): ReactNode {
  const players = usualPlayers(summary.standings, us);
  const range = { from: Math.max(1, Math.min(firstGameId, summary.gameId)), to: summary.gameId };
  const query = useQuery({
    ...useTRPC().standings.race.queryOptions({ contestId, players, ...range }),
    placeholderData: keepPreviousData,
  });
  return (
    <Card title="The race for rank points">
      <Loaded query={query}>
        {(data) => <RaceChart {...{ data, us }} measure="share" styles={stylesOf(players, us)} />}
      </Loaded>
    </Card>
  );
}

export function RecentScores({ contest, summary }: Props): ReactNode {
  const [router, linkTo] = [useRouter(), useLinks()];
  const [hasUs, rival] = contest.player === null ? [false, "The winner's"] : [true, "The best rival's"];
  return (
    <Card title={hasUs ? "Our scores against the best rival's" : "The winners' scores"} hint="Click to open a game.">
      <Chart
        data={summary.recent.toReversed()}
        x={BY_GAME}
        y={{ title: "Score", domain: ["auto", "auto"], allowDecimals: false }}
        legend={[...(hasUs ? [["Ours", US] as const] : []), [rival, RIVAL]]}
        onPick={(gameId) => router.push(linkTo(`/games/${gameId}`))}
      >
        <Line {...PLAIN_LINE} dataKey="rivalScore" name={rival} stroke={RIVAL} dot={{ fill: RIVAL, r: 2 }} />
        {hasUs && <Line {...OUR_LINE} dataKey="score" name="Ours" dot={{ fill: US, r: 2 }} />}
      </Chart>
    </Card>
  );
}
