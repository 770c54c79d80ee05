import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { useTRPC } from "~/lib/api";
import { Notice } from "./badge";
import { Row } from "./layout";

/** Shows the stored note, live, until someone types here. */
export function NoteEditor({
  contestId,
  gameId,
  note,
}: {
  contestId: number;
  gameId: number;
  note: string;
}): ReactNode {
  const [edit, setEdit] = useState<{ text: string; base: string }>();
  const save = useMutation(useTRPC().games.saveNote.mutationOptions());
  if (edit?.text === note) setEdit(undefined);
  return (
    <form
      className="grid grid-cols-1 gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate({ contestId, gameId, note: edit?.text ?? note });
      }}
    >
      <textarea
        aria-label={`Note on game ${gameId}`}
        className="control min-h-20"
        placeholder="What happened in this game?"
        value={edit?.text ?? note}
        onChange={({ target }) => setEdit({ text: target.value, base: edit?.base ?? note })}
      />
      {edit && edit.base !== note && (
        <Notice tone="warn">The note has changed meanwhile. Saving replaces this: {note}</Notice>
      )}
      {save.error && <Notice tone="bad">{save.error.message}</Notice>}
      <Row>
        <button type="submit" className="button" disabled={!edit || save.isPending}>
          Save the note
        </button>
        <span role="status" className="text-sm text-muted">
          {save.isSuccess && !edit && "Saved"}
        </span>
      </Row>
    </form>
  );
}
