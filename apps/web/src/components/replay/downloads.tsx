import { writeGame } from "@slalom/formats/write-game";
import { formatCommand } from "@slalom/runtime";
import type { WireGame } from "@slalom/sim";
import type { ReactNode } from "react";
import type { Angles } from "~/lib/flight";
import { Button } from "../controls";
import { Card, Row } from "../layout";
import { Name } from "./sentence";

interface DownloadsProps {
  readonly targets: WireGame;
  readonly plans: readonly { player: string; plan: Angles }[];
  /** The game's further fields. Each file's name starts with its name. */
  readonly file: Parameters<typeof writeGame>[2] & { name: string };
}

/** The game as a program reads it, and the plans as `eval` does. */
export function Downloads({ targets, plans, file }: DownloadsProps): ReactNode {
  const name = file.name.replace(/[^\w.-]+/g, "_").replace(/^[.-]/, "_");
  const command = formatCommand(`solve ${name}.json --planner PLANNER`);
  const hint = file.seed !== undefined && `The JSON file holds the seed, so \`${command}\` plays it again.`;
  return (
    <Card title="Download" hint={hint}>
      <Row>
        <Button onClick={() => download(`${name}.json`, writeGame(targets, "json", file))}>The game</Button>
        <Button onClick={() => download(`${name}.txt`, writeGame(targets, "text"))}>The game as text</Button>
        {plans.map(({ player, plan }) => (
          <Button
            key={player}
            className="max-w-full whitespace-normal!"
            onClick={() => downloadPlan(`${name}-plan-${player}`, plan)}
          >
            Plan: <Name name={player} />
          </Button>
        ))}
      </Row>
    </Card>
  );
}

export function downloadPlan(name: string, plan: Angles): void {
  download(`${name}.json`, `${JSON.stringify(plan.map(String))}\n`);
}

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
