import { formatGame, type Game } from "@slalom/sim";
import type { ReactNode } from "react";
import { downloadJson } from "~/lib/download";
import { Button } from "./controls";
import { Card, Row } from "./layout";
import type { Racer } from "./replay/replay";

/** In the forms that `solve` and `eval` read. `name` starts each file's. */
export function Downloads({ name, game, racers }: { name: string; game: Game; racers: readonly Racer[] }): ReactNode {
  return (
    <Card title="Download">
      <Row>
        <Button onClick={() => downloadJson(`${name}.json`, formatGame(game))}>The game</Button>
        {racers.map((racer) => (
          <Button
            key={racer.name}
            className="max-w-full truncate"
            onClick={() => downloadJson(`${name}-plan-${racer.name}.json`, racer.flight.plan.map(String))}
          >
            The plan of <bdi>{racer.name}</bdi>
          </Button>
        ))}
      </Row>
    </Card>
  );
}
