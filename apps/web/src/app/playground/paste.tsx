import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { Button } from "~/components/controls";
import { Row } from "~/components/layout";

interface PasteProps {
  readonly label: string;
  readonly placeholder: string;
  readonly action: string;
  readonly error: string | undefined;
  readonly onSubmit: (text: string) => void;
}

export function Paste({ label, placeholder, action, error, onSubmit }: PasteProps): ReactNode {
  return (
    <form
      className="grid grid-cols-1 gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(String(new FormData(event.currentTarget).get("text")));
      }}
    >
      <textarea
        name="text"
        required
        rows={2}
        aria-label={label}
        placeholder={placeholder}
        className="control font-mono text-xs"
      />
      {error && <Notice tone="bad">{error}</Notice>}
      <Row>
        <Button type="submit">{action}</Button>
      </Row>
    </form>
  );
}
