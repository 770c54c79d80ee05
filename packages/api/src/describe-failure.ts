import { describeDbError } from "@slalom/db";
import * as z from "zod";

/** Why a call failed, as a sentence that a page can show. */
export function describeFailure(error: unknown): string {
  const [issue] = error instanceof z.ZodError ? error.issues : [];
  return toSentence(issue ? describeIssue(issue) : describeDbError(error));
}

/** For a message in the command line's style. A first word that is not a plain word, such as a file's name, keeps its case. */
export function toSentence(text: string): string {
  return text.replace(/^[a-z](?=[a-z']* )/, (letter) => letter.toUpperCase()).replace(/(?<![.?!])$/, ".");
}

function describeIssue(issue: z.core.$ZodIssue): string {
  const field = issue.path.findLast((key) => typeof key === "string") ?? "text";
  const subject = `the ${field.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}`;
  if (issue.code !== "too_big" && issue.code !== "too_small") return `${subject} is not valid`;
  const [side, limit] = issue.code === "too_big" ? ["most", issue.maximum] : ["least", issue.minimum];
  const bound = `at ${side} ${limit.toLocaleString("en-US")}`;
  if (issue.origin === "string") return `${subject} must have ${bound} characters`;
  return issue.origin === "array" ? `${subject} must have ${bound} entries` : `${subject} must be ${bound}`;
}
