import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Button } from "~/components/controls";
import { Card } from "~/components/layout";
import { NoteEditor } from "~/components/note-editor";
import { Problem } from "~/components/states";
import { TeamOnly } from "~/components/team-only";
import { client, type Run, trpc } from "~/lib/api";

export function RunCard({ id: runId, note, createdAt }: Run): ReactNode {
  const saveNote = (text: string): Promise<void> => client.runs.saveNote.mutate({ runId, note: text });
  const remove = useMutation(trpc.runs.delete.mutationOptions());
  return (
    <Card
      title={`Run ${runId}`}
      actions={
        <>
          <a className="button" href={`/api/export-run/${runId}.csv`} download>
            Download CSV
          </a>
          <a className="button" href={`/api/export-run/${runId}.xlsx`} download>
            Download workbook
          </a>
          <TeamOnly>
            <Button onClick={() => confirm(`Delete run ${runId} for good?`) && remove.mutate({ runId })}>
              Delete the run
            </Button>
          </TeamOnly>
        </>
      }
    >
      <Problem error={remove.error} />
      <NoteEditor subject={`run ${runId}`} draftKey={`run-${createdAt}`} note={note} onSave={saveNote} />
    </Card>
  );
}
