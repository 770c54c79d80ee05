import type { Outcome } from "@slalom/api/debrief";
import type { GameSummary } from "./api";

export const OUTCOME_NAMES: Readonly<Record<Outcome, string>> = {
  "won-on-score": "Won on score",
  "won-on-tie": "Won on the tie-break",
  "lost-on-tie": "Behind on the tie-break",
  "lost-on-score": "Behind on score",
  missed: "Missed",
  pending: "No result yet",
};

/** Our score minus the best rival's. */
export const computeLead = ({ score, rivalScore }: GameSummary): number | null =>
  score === null || rivalScore === null ? null : score - rivalScore;
