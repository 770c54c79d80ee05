import { Fragment, type ReactNode } from "react";

/** A longer piece, such as a hash, would not fit a phone, and may break anywhere. */
const LONGEST_UNBROKEN = 22;

/** Text with planners' names in it. A line breaks at a space or after `:`, `,` or `/`, and so never inside a number. */
export function Words({ text }: { text: string }): ReactNode {
  return [...text.matchAll(/(\s*)([^\s:,/]*[:,/]*)/g)].map(({ 1: space, 2: piece = "", index }) => (
    <Fragment key={index}>
      {space || (index > 0 && <wbr />)}
      <span className={piece.length > LONGEST_UNBROKEN ? "wrap-anywhere" : "whitespace-nowrap"}>{piece}</span>
    </Fragment>
  ));
}
