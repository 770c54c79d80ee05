import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useEffect } from "react";
import useLocalStorageState from "use-local-storage-state";
import { Notice } from "./badge";
import { Button } from "./controls";
import { Row } from "./layout";
import { Problem } from "./states";
import { TeamOnly } from "./team-only";

/** What was typed, and the note that it started from. */
type Draft = { text: string; base: string };

interface NoteEditorProps {
  /** What the note is on, such as "game 4", and what tells that from all others. */
  readonly subject: string;
  readonly draftKey: string;
  readonly note: string;
  readonly onSave: (note: string) => Promise<void>;
}

/** Shows the stored note, live, until someone types here. The browser keeps what was typed until it is saved or discarded. */
export function NoteEditor({ subject, draftKey, note, onSave }: NoteEditorProps): ReactNode {
  const save = useMutation({ mutationFn: onSave });
  const [edit, setEdit, { removeItem }] = useLocalStorageState<Draft>(`slalom-note-${draftKey}`);
  const isSaved = edit?.text === note;
  useEffect(() => {
    if (isSaved) removeItem();
  });
  return (
    <div className="grid grid-cols-1 gap-2" onInput={save.reset}>
      <TeamOnly>
        <textarea
          aria-label={`Note on ${subject}`}
          className="control min-h-20"
          placeholder={`What should the team know about ${subject}?`}
          value={edit?.text ?? note}
          onChange={({ target }) => setEdit({ text: target.value, base: edit?.base ?? note })}
        />
        {edit && !isSaved && edit.base !== note && (
          <Notice tone="warn">The note has changed meanwhile. Saving replaces this: {note}</Notice>
        )}
        {edit && <Problem error={save.error} />}
        <Row>
          <Button disabled={!edit || save.isPending} onClick={() => edit && save.mutate(edit.text)}>
            Save the note
          </Button>
          {edit && <Button onClick={removeItem}>Discard</Button>}
          <span role="status" className="text-sm text-muted">
            {edit ? "Not saved yet. This browser keeps it for you." : save.isSuccess && "Saved"}
          </span>
        </Row>
      </TeamOnly>
    </div>
  );
}
