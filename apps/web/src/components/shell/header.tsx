"use client";

import Link from "next/link";
import { usePathname, useRouter } from "next/navigation";
import { type ReactNode, useContext } from "react";
import { useContestId, useContests, useLinks } from "~/lib/use-contest";
import { ConnectionContext } from "~/lib/use-now";
import { Badge } from "../badge";

const PAGES = [
  "Overview",
  "Live",
  "Standings",
  "Outlook",
  "Games",
  "Analytics",
  "Playground",
  "Experiments",
  "Contests",
  "Bot",
];
const YEAR_SECONDS = 365 * 24 * 3600;

export function Header(): ReactNode {
  const [linkTo, section] = [useLinks(), `/${usePathname().split("/")[1]}`];
  const { state } = useContext(ConnectionContext);
  return (
    <header className="border-b border-line bg-card">
      <div className="mx-auto flex max-w-[112rem] flex-wrap items-center gap-x-3 gap-y-2 px-3 py-2 sm:px-5">
        <span className="text-lg font-bold tracking-tight text-us italic">Slalom</span>
        <nav aria-label="Pages" className="order-last flex w-full flex-wrap gap-0.5 xl:order-none xl:w-auto">
          {PAGES.map((name) => {
            const path = name === "Overview" ? "/" : `/${name.toLowerCase()}`;
            return (
              <Link
                key={name}
                href={linkTo(path)}
                prefetch={false}
                aria-current={path === section ? "page" : undefined}
                className="rounded-lg px-2.5 py-1.5 text-sm font-medium text-muted hover:text-ink aria-[current]:bg-well aria-[current]:text-ink"
              >
                {name}
              </Link>
            );
          })}
        </nav>
        <div className="flex min-w-0 flex-1 items-center justify-end gap-2">
          <ContestSwitch section={section} />
          <Badge tone={state === "live" ? "good" : state === "lost" ? "warn" : "plain"}>
            {state === "lost" ? "stale" : state === "live" ? "connected" : state}
          </Badge>
          <button type="button" className="button" aria-label="Switch between light and dark" onClick={switchTheme}>
            ◐
          </button>
        </div>
      </div>
      {state === "lost" && (
        <p role="status" className="bg-warn-wash px-3 py-2 text-center text-sm text-warn">
          The dashboard's server does not answer, so these figures may be stale. Reconnecting…
        </p>
      )}
    </header>
  );
}

function ContestSwitch({ section }: { section: string }): ReactNode {
  const [contests, chosen, router] = [useContests().data ?? [], useContestId(), useRouter()];
  if (contests.length === 0) return null;
  return (
    <select
      aria-label="Contest"
      className="control w-56 min-w-0 truncate"
      value={chosen ?? ""}
      onChange={({ target }) => router.push(target.value ? `${section}?contest=${target.value}` : section)}
    >
      <option value="">Latest: {contests[0]?.name}</option>
      {contests.map(({ id, name }) => (
        <option key={id} value={id}>
          {id}. {name}
        </option>
      ))}
    </select>
  );
}

/** A cookie, so that the server can send the page in the right colours. */
function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS, and a team's network seldom has it.
  document.cookie = `slalom-theme=${dataset.theme}; path=/; max-age=${YEAR_SECONDS}; samesite=lax`;
}
