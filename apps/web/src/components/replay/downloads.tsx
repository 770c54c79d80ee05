import { writeGame } from "@slalom/formats/write-game";
import type { WireGame } from "@slalom/sim";
import type { ReactNode } from "react";
import { WithCommands } from "../badge";
import { Button } from "../controls";
import { Card, Row } from "../layout";
import { Name } from "./name";
import type { Racer } from "./race";

interface DownloadsProps {
  /** The start of each file's name. */
  readonly name: string;
  readonly targets: WireGame;
  readonly fields?: Parameters<typeof writeGame>[2];
  readonly racers: readonly Racer[];
  readonly hint?: string;
  /** The words before a racer's name. */
  readonly prefix?: string;
}

/** The game as a program reads it, and the plans as `eval` does. */
export function Downloads({ name, targets, fields, racers, hint, prefix = "The plan of" }: DownloadsProps): ReactNode {
  return (
    <Card title="Download" hint={hint && <WithCommands text={hint} />}>
      <Row>
        <Button onClick={() => download(`${name}.json`, writeGame(targets, "json", fields))}>The game</Button>
        <Button onClick={() => download(`${name}.txt`, writeGame(targets, "text"))}>The game as text</Button>
        {racers.map((racer) => (
          <Button
            key={racer.name}
            className="max-w-full whitespace-normal!"
            onClick={() => downloadPlan(`${name}-plan-${racer.name}`, racer.flight.plan)}
          >
            {prefix} <Name name={racer.name} />
          </Button>
        ))}
      </Row>
    </Card>
  );
}

export function downloadPlan(name: string, plan: readonly (number | string)[]): void {
  download(`${name}.json`, `${JSON.stringify(plan.map(String))}\n`);
}

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
