import { Fragment, type ReactNode } from "react";

/** A longer piece, such as a hash, would not fit a phone. It may break anywhere, and so may text in other scripts. */
const UNBROKEN = /^[!-~]{0,22}$/;

/** Text with planners' names in it. A line breaks at a space or after `:`, `,` or `/`, but never inside a number. */
export function Words({ text }: { text: ReactNode }): ReactNode {
  if (typeof text !== "string") return text;
  return [...text.matchAll(/(\s*)((?:[^\s:,/]|(?<=\d),(?=\d{3}))*[:,/]*)/g)].map(
    ({ 1: space, 2: piece = "", index }) => (
      <Fragment key={index}>
        {space || (index > 0 && <wbr />)}
        <span className={UNBROKEN.test(piece) ? "whitespace-nowrap" : "wrap-anywhere"}>{piece}</span>
      </Fragment>
    ),
  );
}

/** Slalom's own sentences, in which commands stand between backticks. */
export function Prose({ text }: { text: ReactNode }): ReactNode {
  if (typeof text !== "string") return text;
  return text
    .split(/`([^`]+)`/)
    .map((part, i) => (i % 2 ? <code key={i}>{part}</code> : <Words key={i} text={part} />));
}
