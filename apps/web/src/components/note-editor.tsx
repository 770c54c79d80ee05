import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useEffect } from "react";
import useLocalStorageState from "use-local-storage-state";
import { type Contest, useTRPC } from "~/lib/api";
import type { Failure } from "~/lib/failures";
import { Notice } from "./badge";
import { Button } from "./controls";
import { Row } from "./layout";
import { Problem } from "./states";
import { TeamOnly } from "./team-only";

const DRAFT_PREFIX = "slalom-note-";

interface NoteEditorProps {
  /** What the note is on, such as "game 4", and what tells that from all others. */
  readonly subject: string;
  readonly draftKey: string;
  readonly note: string;
  readonly save: {
    readonly isPending: boolean;
    readonly isSuccess: boolean;
    readonly error: Failure | null;
    readonly reset: () => void;
  };
  readonly onSave: (note: string) => void;
  /** Told whenever someone enters the field or types in it. */
  readonly onEdit?: () => void;
}

/** Shows the stored note, live, until someone types here. The browser keeps what was typed until it is saved or discarded. */
export function NoteEditor({ subject, draftKey, note, save, onSave, onEdit }: NoteEditorProps): ReactNode {
  const [edit, setEdit, { removeItem: discard }] = useLocalStorageState<{ text: string; base: string }>(
    DRAFT_PREFIX + draftKey,
  );
  const isSaved = edit?.text === note;
  useEffect(() => {
    if (isSaved) discard();
  });
  return (
    <form
      className="grid grid-cols-1 gap-2"
      onChange={save.reset}
      onSubmit={(event) => {
        event.preventDefault();
        onSave(edit?.text ?? note);
      }}
    >
      <TeamOnly>
        <textarea
          aria-label={`Note on ${subject}`}
          className="control min-h-20"
          placeholder={`What should the team know about ${subject}?`}
          value={edit?.text ?? note}
          onFocus={onEdit}
          onInput={onEdit}
          onChange={({ target }) => setEdit({ text: target.value, base: edit?.base ?? note })}
        />
        {edit && !isSaved && edit.base !== note && (
          <Notice tone="warn">The note has changed meanwhile. Saving replaces this: {note}</Notice>
        )}
        <Problem error={save.error} />
        <Row>
          <Button type="submit" disabled={!edit || save.isPending}>
            Save the note
          </Button>
          {edit && (
            <Button
              onClick={() => {
                discard();
                save.reset();
              }}
            >
              Discard
            </Button>
          )}
          <span role="status" className="text-sm text-muted">
            {edit ? "Not saved yet. This browser keeps it for you." : save.isSuccess && "Saved"}
          </span>
        </Row>
      </TeamOnly>
    </form>
  );
}

interface GameNoteProps extends Pick<NoteEditorProps, "note" | "onEdit"> {
  readonly contest: Contest;
  readonly gameId: number;
  readonly onSaved?: () => void;
}

const getGameKey = ({ id, createdAt }: Contest, gameId: number): string => `${id}-${createdAt}-${gameId}`;

/** Whether this browser holds a note on a game that has not been saved. */
export const hasDraft = (contest: Contest, gameId: number): boolean =>
  DRAFT_PREFIX + getGameKey(contest, gameId) in localStorage;

export function GameNote({ contest, gameId, onSaved, ...props }: GameNoteProps): ReactNode {
  const save = useMutation(useTRPC().games.saveNote.mutationOptions({ onSuccess: onSaved }));
  const onSave = (note: string): void => save.mutate({ contestId: contest.id, gameId, note });
  return (
    <NoteEditor {...{ ...props, save, onSave }} subject={`game ${gameId}`} draftKey={getGameKey(contest, gameId)} />
  );
}
