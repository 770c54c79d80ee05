import type { ReactNode } from "react";
import type { Submission } from "~/lib/api";
import { seconds } from "~/lib/format";
import { Badge } from "./badge";
import { Table } from "./table";
import { Words } from "./words";

const ANSWER_TONES = { pending: "plain", accepted: "good", refused: "bad", failed: "warn" } as const;

const isEarly = ({ isRevealed, planner }: Submission): boolean => !isRevealed && planner !== null;

interface SubmissionsTableProps {
  readonly submissions: readonly Submission[];
  readonly onDownload?: (submission: Submission) => void;
}

export function SubmissionsTable({ submissions, onDownload }: SubmissionsTableProps): ReactNode {
  return (
    <Table
      label="Submissions table"
      rows={submissions}
      getTone={({ isBest }) => isBest && "us"}
      columns={[
        {
          header: "Sent at",
          cell: ({ sentTime, planner, margin }) => (planner === null && margin === null ? null : seconds(sentTime)),
        },
        {
          header: "Score",
          cell: ({ currentScore }) => currentScore,
          help:
            submissions.some(isEarly) && "on all targets known by now. An early plan's score can rise at the reveal.",
        },
        { header: "Improved", isText: true, cell: ({ improvement }) => improvement },
        { header: "Time to spare", isMinor: true, cell: ({ margin }) => seconds(margin) },
        { header: "Answer", isText: true, cell: (submission) => <Answer {...submission} /> },
        { header: "Planner", isText: true, isMinor: true, cell: (submission) => <Planner {...submission} /> },
        !!onDownload && {
          header: "Plan",
          cell: (submission) =>
            submission.hasPlan && (
              <button
                type="button"
                className="link"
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

function Planner({ planner, version, seed }: Submission): ReactNode {
  if (!planner) return "not recorded";
  return (
    <span title={`version ${version}, seed ${seed}`}>
      <Words text={planner} />
    </span>
  );
}

function Answer(submission: Submission): ReactNode {
  const { answer, error, isBest, isDisputed, score, serverScore } = submission;
  return (
    <span className="flex flex-wrap items-center gap-1">
      <Badge tone={ANSWER_TONES[answer]}>{isBest ? "counted" : answer}</Badge>
      {isDisputed && (
        <Badge tone="warn">
          disputed: the server counted {serverScore}, and we {score}
        </Badge>
      )}
      {isEarly(submission) && <Badge>early plan</Badge>}
      {error && <span className="font-normal text-muted">{error}</span>}
    </span>
  );
}
