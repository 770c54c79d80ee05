import type { WireGame } from "@slalom/sim";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Button } from "~/components/controls";
import { Card } from "~/components/layout";
import { Problem } from "~/components/states";
import { TeamOnly } from "~/components/team-only";
import { trpc } from "~/lib/api";
import { percent } from "~/lib/format";

export function CeilingCard({ targets, score }: { targets: WireGame; score: number | undefined }): ReactNode {
  const { mutate, data, error, isPending } = useMutation(trpc.playground.ceiling.mutationOptions());
  const button = (
    <TeamOnly>
      <Button disabled={isPending} onClick={() => mutate(JSON.stringify(targets))}>
        {isPending ? "Queued or computing…" : "Compute the ceiling"}
      </Button>
    </TeamOnly>
  );
  return (
    <Card
      title="Ceiling"
      hint="An estimate of a score that no plan will pass in this game."
      actions={data === undefined && button}
    >
      <Problem error={error} />
      {data !== undefined && (
        <p role="status">
          The ceiling is <strong>{data}</strong>.
          {score !== undefined && data > 0 && ` Our ${score} is ${percent(score / data)} of it.`}
        </p>
      )}
    </Card>
  );
}
