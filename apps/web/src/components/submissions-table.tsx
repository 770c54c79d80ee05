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

export function SubmissionsTable({
  submissions,
  onDownload,
}: {
  submissions: readonly Submission[];
  onDownload?: (submission: Submission) => void;
}): ReactNode {
  if (submissions.length === 0) return <Empty title="No plan was sent" />;
  return (
    <Table
      label="Submissions table"
      rows={submissions}
      keyOf={({ id }) => id}
      toneOf={({ isBest }) => isBest && "us"}
      columns={[
        {
          header: "Sent at",
          cell: ({ sentTime, planner, margin }) => (planner === null && margin === null ? NONE : seconds(sentTime)),
        },
        { header: "Our score", cell: ({ score }) => score ?? NONE },
        {
          header: "Server's score",
          cell: ({ serverScore }) => serverScore ?? NONE,
          help: submissions.some(({ isRevealed, planner }) => planner && !isRevealed)
            ? "a fallback is sent before the optional targets show. Our score is on the targets known then, and the server scores it again on all of them."
            : undefined,
        },
        { header: "Time to spare", isMinor: true, cell: ({ margin }) => seconds(margin) },
        { header: "Answer", isText: true, cell: (submission) => <Answer {...submission} /> },
        {
          header: "Planner",
          isText: true,
          isMinor: true,
          cell: ({ planner, version, seed }) =>
            planner ? (
              <span className="wrap-anywhere" title={`version ${version}, seed ${seed}`}>
                {planner}
              </span>
            ) : (
              "not recorded"
            ),
        },
        !!onDownload && {
          header: "Plan",
          cell: (submission) =>
            submission.hasPlan && (
              <button
                type="button"
                className="link cursor-pointer"
                aria-label={`Download the plan sent at ${seconds(submission.sentTime)}`}
                onClick={() => onDownload(submission)}
              >
                save
              </button>
            ),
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
