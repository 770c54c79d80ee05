"use client";

import Link from "next/link";
import { usePathname, useRouter } from "next/navigation";
import { type ReactNode, useContext, useState } from "react";
import { useContestId, useContests, useLinks } from "~/lib/use-contest";
import { ConnectionContext } from "~/lib/use-now";
import { useSession } from "~/lib/use-session";
import { Badge } from "../badge";
import { BotStatus } from "./bot-status";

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
const CONNECTION = { connecting: "connecting", live: "connected", lost: "stale", "logged-out": "logged out" };
const YEAR_SECONDS = 365 * 24 * 3600;

export function Header(): ReactNode {
  const [linkTo, section] = [useLinks(), `/${usePathname().split("/")[1]}`];
  const [{ state }, { hasLogin, isViewer }] = [useContext(ConnectionContext), useSession()];
  const [isOpen, setIsOpen] = useState(false);
  const inMenu = isOpen ? "flex" : "hidden md:flex";
  return (
    <header className="border-b border-line bg-card">
      <div className="mx-auto flex max-w-[112rem] flex-wrap items-center gap-x-3 gap-y-2 px-3 py-2 sm:px-5">
        <span className="text-lg font-bold tracking-tight text-us italic">Slalom</span>
        <nav
          aria-label="Pages"
          className={`${inMenu} order-last w-full flex-wrap gap-0.5 min-[88rem]:order-none min-[88rem]:w-auto`}
        >
          {PAGES.map((name) => {
            const path = name === "Overview" ? "/" : `/${name.toLowerCase()}`;
            return (
              <Link
                key={name}
                href={linkTo(path)}
                prefetch={false}
                onClick={() => setIsOpen(false)}
                aria-current={path === section ? "page" : undefined}
                className="rounded-lg px-2 py-1.5 text-sm font-medium text-muted hover:text-ink aria-[current]:bg-well aria-[current]:text-ink"
              >
                {name}
              </Link>
            );
          })}
        </nav>
        <div className="flex flex-1 items-center justify-end gap-2">
          <BotStatus />
          <button type="button" className="button md:hidden" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
            Menu
          </button>
        </div>
        <div className={`${inMenu} min-w-0 items-center gap-2 max-md:w-full max-md:flex-wrap`}>
          <ContestSwitch section={section} />
          <Badge tone={state === "live" ? "good" : state === "connecting" ? "plain" : "warn"}>
            {CONNECTION[state]}
          </Badge>
          <button type="button" className="button" aria-label="Switch between light and dark" onClick={switchTheme}>
            ◐
          </button>
          {hasLogin && (
            <form method="post" action="/logout" className="flex items-center gap-2">
              {isViewer && <Badge>view only</Badge>}
              <button type="submit" className="button">
                Log out
              </button>
            </form>
          )}
        </div>
      </div>
      <Banner section={section} />
    </header>
  );
}

function Banner({ section }: { section: string }): ReactNode {
  const [{ state }, shownId] = [useContext(ConnectionContext), useContestId()];
  const played = useContests().data?.find(({ id, isPlaying }) => isPlaying && id !== shownId);
  if (state !== "lost" && state !== "logged-out" && !played) return null;
  return (
    <p role="status" className="bg-warn-wash px-3 py-2 text-center text-sm text-warn wrap-anywhere">
      {state === "logged-out" ? (
        <>
          Your login has ended, so these figures no longer update.{" "}
          <button type="button" className="cursor-pointer underline" onClick={() => location.reload()}>
            Log in again
          </button>
        </>
      ) : state === "lost" ? (
        "The dashboard's server does not answer, so these figures may be stale. Reconnecting…"
      ) : (
        <>
          The bot is playing another contest:{" "}
          <Link className="underline" prefetch={false} href={`${section}?contest=${played?.id}`}>
            {played?.name}
          </Link>
        </>
      )}
    </p>
  );
}

function ContestSwitch({ section }: { section: string }): ReactNode {
  const [contests, shownId, router] = [useContests().data ?? [], useContestId(), useRouter()];
  if (contests.length === 0) return null;
  return (
    <select
      aria-label="Contest"
      className="control w-44 min-w-0 truncate"
      value={shownId}
      onChange={({ target }) => router.push(`${section}?contest=${target.value}`)}
    >
      {contests.map(({ id, name, isPlaying }) => (
        <option key={id} value={id}>
          {id}. {name} {isPlaying && "(being played)"}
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
