export { GamePage as default } from "./game";

/** The server answers the address of every game with this one page. */
export const generateStaticParams = (): { id: string }[] => [{ id: "0" }];
