import type { ReactNode } from "react";
import type { Submission } from "~/lib/api";
import { NONE, seconds } from "~/lib/format";
import { Badge, type Tone } from "./badge";
import { Table } from "./table";
import { Words } from "./words";

const ANSWER_TONES: Readonly<Record<Submission["answer"], Tone>> = {
  pending: "plain",
  accepted: "good",
  refused: "bad",
  failed: "warn",
};

const IMPROVEMENTS = {
  "first-plan": "first plan",
  "tie-break": "the tie-break",
  nothing: "nothing",
  unknown: "not the score",
} as const;

function describeImprovement({ improvement }: Submission): string {
  if (!improvement) return NONE;
  return improvement.of === "score" ? `the score, by ${improvement.by}` : IMPROVEMENTS[improvement.of];
}

interface SubmissionsTableProps {
  readonly submissions: readonly Submission[];
  readonly onDownload?: (submission: Submission) => void;
}

export function SubmissionsTable({ submissions, onDownload }: SubmissionsTableProps): ReactNode {
  return (
    <Table
      label="Submissions table"
      rows={submissions}
      getKey={({ id }) => id}
      getTone={({ isBest }) => isBest && "us"}
      columns={[
        {
          header: "Sent at",
          cell: ({ sentTime, planner, margin }) => (planner === null && margin === null ? NONE : seconds(sentTime)),
        },
        {
          header: "Score",
          cell: ({ currentScore }) => currentScore ?? NONE,
          help: submissions.some(({ isRevealed, planner }) => planner && !isRevealed)
            ? "on all the targets that are known by now. An early plan is sent before the optional targets are revealed, so its score can still rise then."
            : undefined,
        },
        { header: "Improved", isText: true, cell: describeImprovement },
        { header: "Time to spare", isMinor: true, cell: ({ margin }) => seconds(margin) },
        { header: "Answer", isText: true, cell: (submission) => <Answer {...submission} /> },
        {
          header: "Planner",
          isText: true,
          isMinor: true,
          cell: ({ planner, version, seed }) =>
            planner ? (
              <span title={`version ${version}, seed ${seed}`}>
                <Words text={planner} />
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

function Answer({ answer, error, isBest, isDisputed, isRevealed, planner, score, serverScore }: Submission): ReactNode {
  return (
    <span className="flex flex-wrap items-center gap-1">
      <Badge tone={ANSWER_TONES[answer]}>{isBest ? "counted" : answer}</Badge>
      {isDisputed && (
        <Badge tone="warn">
          disputed: the server counted {serverScore}, and we {score}
        </Badge>
      )}
      {!isRevealed && planner && <Badge>early plan</Badge>}
      {error && <span className="font-normal text-muted">{error}</span>}
    </span>
  );
}
