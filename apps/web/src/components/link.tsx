import NextLink from "next/link";
import type { ComponentProps, ReactNode } from "react";
import { useLinks } from "~/lib/use-contest";

/** A table can have thousands of links, and each would be fetched ahead. */
export function Link(props: ComponentProps<typeof NextLink>): ReactNode {
  return <NextLink prefetch={false} {...props} />;
}

/** Opens a game of the page's contest. */
export function GameLink({ gameId, ...props }: { gameId: number } & ComponentProps<"a">): ReactNode {
  const href = useLinks()(`/games/${gameId}`);
  return (
    <Link className="link font-medium whitespace-nowrap" {...props} href={href}>
      {props.children ?? gameId}
    </Link>
  );
}
