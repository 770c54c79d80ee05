import { type ReactNode, useState } from "react";
import { Button } from "~/components/controls";
import { Problem } from "~/components/states";

interface PasteProps {
  readonly label: string;
  readonly placeholder: string;
  readonly action: string;
  /** The mutation that reads the text. */
  readonly read: { mutate(text: string): void; reset(): void; readonly error: { message: string } | null };
}

export function Paste({ label, placeholder, action, read }: PasteProps): ReactNode {
  const [text, setText] = useState("");
  return (
    <div className="grid grid-cols-1 justify-items-start gap-2">
      <textarea
        aria-label={label}
        placeholder={placeholder}
        className="control w-full font-mono text-xs"
        value={text}
        onChange={({ target }) => {
          setText(target.value);
          read.reset();
        }}
      />
      <Problem error={read.error} />
      <Button disabled={text === ""} onClick={() => read.mutate(text)}>
        {action}
      </Button>
    </div>
  );
}
