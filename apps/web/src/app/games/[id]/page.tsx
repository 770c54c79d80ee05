import type { ReactNode } from "react";
import { GamePage } from "./game";

/** The server answers the address of every game with this one page. */
export const generateStaticParams = (): { id: string }[] => [{ id: "0" }];

export default function Page(): ReactNode {
  return <GamePage />;
}
