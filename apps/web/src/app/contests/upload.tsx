import { MAX_UPLOAD_MIB } from "@slalom/api/limits";
import { formatCommand } from "@slalom/runtime";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { Button } from "~/components/controls";
import { Card, Row } from "~/components/layout";
import { Link } from "~/components/link";

const LABEL = "grid grid-cols-1 gap-1 text-sm text-muted";

/** The fields that settle what a file leaves open. Warnings and errors refer to them by these labels. */
const CHOICES = {
  Encoding: [
    "utf-8",
    "cp932",
    "windows-1252",
    "macintosh",
    "windows-1250",
    "windows-1251",
    "gbk",
    "big5",
    "euc-jp",
    "euc-kr",
  ],
  Quotes: ["csv", "text"],
  Apostrophes: ["keep", "remove"],
  Markup: ["keep", "remove"],
  Lookalikes: ["keep", "merge"],
};

interface Answer {
  readonly contestId: number;
  readonly isNew: boolean;
  readonly warnings: readonly string[];
}

async function upload(form: FormData): Promise<Answer> {
  const file = form.get("file") as File;
  if (file.size > MAX_UPLOAD_MIB * 2 ** 20)
    throw new Error(`${file.name} is over the upload limit of ${MAX_UPLOAD_MIB} MiB: use ${formatCommand("import")}`);
  const query = new URLSearchParams(
    [...form].map(([field, value]) => [field, value instanceof File ? value.name : value.trim()]),
  );
  const response = await fetch(`/api/import?${query}`, { method: "POST", body: file });
  const answer = await response.json().catch(() => ({ error: `The dashboard answered ${response.status}.` }));
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

export function Upload(): ReactNode {
  const { mutate, data, error, isPending } = useMutation({ mutationFn: upload });
  return (
    <Card
      title="Import"
      hint={`A table of game_id, rank, user_id and score, as text, JSON or .xlsx, or an archive. Up to ${MAX_UPLOAD_MIB} MiB.`}
    >
      <form
        className="grid grid-cols-1 gap-3"
        onSubmit={(event) => {
          event.preventDefault();
          mutate(new FormData(event.currentTarget));
        }}
      >
        <label className={LABEL}>
          File
          <input name="file" type="file" required className="control file:mr-3 file:font-medium file:text-us" />
        </label>
        <label className={LABEL}>
          Contest's name, if not the file's
          <input name="name" className="control" />
        </label>
        <label className={LABEL}>
          Our user id, if we played
          <input name="player" className="control" />
        </label>
        <div className="grid grid-cols-2 gap-3 sm:grid-cols-3">
          <label className={LABEL}>
            Sheet
            <input name="sheet" placeholder="automatic" className="control" />
          </label>
          {Object.entries(CHOICES).map(([label, values]) => (
            <label key={label} className={LABEL}>
              {label}
              <select name={label.toLowerCase()} className="control">
                <option value="">automatic</option>
                {values.map((value) => (
                  <option key={value}>{value}</option>
                ))}
              </select>
            </label>
          ))}
        </div>
        <p className="text-sm text-muted">Leave these six on automatic unless a warning or an error mentions one.</p>
        <Row>
          <Button type="submit" className="button-main" disabled={isPending}>
            {isPending ? "Importing…" : "Import"}
          </Button>
        </Row>
      </form>
      {error && <Notice tone="bad">{error.message}</Notice>}
      {data && (
        <Notice tone="good">
          {data.isNew ? "Imported" : "Already stored"} as{" "}
          <Link className="underline" href={`/?contest=${data.contestId}`}>
            contest {data.contestId}
          </Link>
          .
          {data.warnings.length > 0 &&
            " If an assumption below is wrong, delete that contest and import the file again."}
        </Notice>
      )}
      {data?.warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}.
        </Notice>
      ))}
    </Card>
  );
}
