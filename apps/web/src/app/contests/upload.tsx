import { MAX_UPLOAD_MIB } from "@slalom/api/limits";
import { formatCommand } from "@slalom/runtime";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { Button } from "~/components/controls";
import { Card, Row } from "~/components/layout";
import { Link } from "~/components/link";
import { Problem } from "~/components/states";
import { callServer } from "~/lib/failures";

/** Each field does what the `import` flag of its name does, and messages call it by that flag. */
const FIELDS = {
  name: "The contest's name, if not the file's",
  player: "Our user id, if we played",
  encoding: "The encoding, such as shift_jis, if not Unicode",
  sheet: "The sheet, if a workbook has several",
};

async function upload(form: FormData): Promise<{ contestId: number; isNew: boolean; warnings: string[] }> {
  const file = form.get("file") as File;
  if (file.size > MAX_UPLOAD_MIB * 2 ** 20)
    throw new Error(
      `${file.name} is over the upload limit of ${MAX_UPLOAD_MIB} MiB. Use \`${formatCommand("import")}\`.`,
    );
  // A browser refuses to send a file that was changed after it was chosen, and that would look like an outage.
  const body = await file
    .arrayBuffer()
    .catch(() => Promise.reject(new Error(`${file.name} has changed. Choose it again.`)));
  const query = new URLSearchParams(
    [...form].map(([field, value]) => [field, value instanceof File ? value.name : value.trim()]),
  );
  const answer = await (await callServer(`/api/import?${query}`, { method: "POST", body })).json();
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export function Upload(): ReactNode {
  const { mutate, reset, data, error, isPending } = useMutation({ mutationFn: upload });
  return (
    <Card
      title="Import"
      hint={`A table of game_id, rank, user_id and score, as text, JSON or .xlsx, or an archive. Up to ${MAX_UPLOAD_MIB} MiB.`}
    >
      <form
        className="grid grid-cols-1 gap-3 text-sm text-muted [&>label]:grid [&>label]:grid-cols-1 [&>label]:gap-1"
        onChange={() => isPending || reset()}
        onSubmit={(event) => {
          event.preventDefault();
          mutate(new FormData(event.currentTarget));
        }}
      >
        <label>
          File
          <input name="file" type="file" required className="control file:mr-3 file:font-medium file:text-us" />
        </label>
        {Object.entries(FIELDS).map(([name, label]) => (
          <label key={name}>
            <span>
              {label} <code>--{name}</code>
            </span>
            <input name={name} className="control" />
          </label>
        ))}
        <Row>
          <Button type="submit" className="button-main" disabled={isPending}>
            {isPending ? "Importing…" : "Import"}
          </Button>
        </Row>
      </form>
      <Problem error={error} />
      {data && (
        <Notice tone="good">
          {data.isNew ? "Imported" : "Already stored"} as{" "}
          <Link className="underline" href={`/?contest=${data.contestId}`}>
            contest {data.contestId}
          </Link>
          .{data.warnings.length > 0 && " If a warning shows a mistake, delete that contest and import the file again."}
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
