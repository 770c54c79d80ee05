import type { ReactNode } from "react";
import type { Submission } from "~/lib/api";
import { NONE, seconds } from "~/lib/format";
import { Badge, type Tone } from "./badge";
import { Empty } from "./states";
import { Table } from "./table";

const ANSWER_TONES: Readonly<Record<Submission["answer"], Tone>> = {
  pending: "plain",
  accepted: "good",
  refused: "bad",
  failed: "warn",
};

export function SubmissionsTable({ submissions }: { submissions: readonly Submission[] }): ReactNode {
  if (submissions.length === 0) return <Empty title="No plan was sent" />;
  return (
    <Table
      label="Submissions table"
      rows={submissions}
      keyOf={({ id }) => id}
      toneOf={({ isBest }) => isBest && "us"}
      columns={[
        { header: "Sent at", cell: ({ sentTime }) => seconds(sentTime) },
        { header: "Score", cell: ({ score }) => score ?? NONE },
        { header: "Server's", cell: ({ serverScore }) => serverScore ?? NONE },
        { header: "Margin", isMinor: true, cell: ({ margin }) => seconds(margin) },
        { header: "Answer", isText: true, cell: (submission) => <Answer {...submission} /> },
        {
          header: "Planner",
          isText: true,
          isMinor: true,
          cell: ({ planner, version, seed }) =>
            planner ? <span title={`version ${version}, seed ${seed}`}>{planner}</span> : "not recorded",
        },
      ]}
    />
  );
}

function Answer({ answer, error, isBest, isDisputed, isRevealed, planner }: Submission): ReactNode {
  return (
    <span className="flex flex-wrap items-center gap-1">
      <Badge tone={ANSWER_TONES[answer]}>{isBest ? "counted" : answer}</Badge>
      {isDisputed && <Badge tone="warn">disputed</Badge>}
      {!isRevealed && planner && <Badge>fallback</Badge>}
      {error && <span className="font-normal text-muted">{error}</span>}
    </span>
  );
}
