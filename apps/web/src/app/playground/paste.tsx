import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { Button } from "~/components/controls";
import { Problem } from "~/components/states";

type PasteProps = Record<"label" | "form" | "action", string> & { readonly read: (text: string) => Promise<void> };

/** A field for a text in some `form`, and a button that has it read. */
export function Paste({ label, form, action, read }: PasteProps): ReactNode {
  const [text, setText] = useState("");
  const { mutate, reset, error } = useMutation({ mutationFn: read });
  return (
    <div className="grid grid-cols-1 justify-items-start gap-2" onChange={reset}>
      <textarea
        aria-label={label}
        placeholder={form}
        className="control w-full font-mono text-xs"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <Problem error={error} />
      <Button disabled={text === ""} onClick={() => mutate(text)}>
        {action}
      </Button>
    </div>
  );
}
