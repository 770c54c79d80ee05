import { usePathname, useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { usePulse } from "~/lib/pulse";
import { useBotHealth } from "~/lib/use-bot-health";
import { useContestId, useContests, useLinks } from "~/lib/use-contest";
import { Badge } from "../badge";
import { Button } from "../controls";
import { Link } from "../link";
import { useNotification } from "../notifications";
import { Alarm } from "./alarm";

const PAGES = ["Live", "Standings", "Games", "Analytics", "Playground", "Experiments", "Contests", "Bot"];
const MARKS = { plain: "○", good: "●", bad: "⚠" };

const getPath = (name: string): string => (name === "Live" ? "/" : `/${name.toLowerCase()}`);

export function Header(): ReactNode {
  const linkTo = useLinks();
  const pathname = usePathname();
  const section = `/${pathname.split("/")[1]}`;
  const hasReplay = /^\/(games|experiments)\/.|^\/playground/.test(pathname);
  const page = PAGES.find((name) => getPath(name) === section) ?? "No such page";
  const gameId = /^\/games\/(\d+)/.exec(pathname)?.[1];
  const { connection, hasLogin, role, status } = usePulse();
  const health = useBotHealth();
  useNotification(health);
  const [isOpen, setIsOpen] = useState(false);
  const inMenu = isOpen ? "flex" : "hidden md:flex";
  return (
    <>
      <title>{`${MARKS[health.tone]} ${health.label}${status.isPractice ? " (practice)" : ""} · ${gameId ? `Game ${gameId}` : page} · Slalom`}</title>
      <header data-connection={connection} className="border-b border-line bg-card">
        <a href={hasReplay ? "#replay" : "#main"} className="button absolute top-1.5 left-2 z-10 not-focus:sr-only">
          Skip to the {hasReplay ? "replay" : "content"}
        </a>
        <div className="mx-auto flex max-w-[112rem] flex-wrap items-center gap-x-3 gap-y-2 px-3 py-2 sm:px-5">
          <span className="text-lg font-bold tracking-tight text-us italic">Slalom</span>
          <nav
            aria-label="Pages"
            className={`${inMenu} order-last w-full flex-wrap gap-0.5 min-[72rem]:order-none min-[72rem]:w-auto`}
          >
            {PAGES.map((name) => (
              <Link
                key={name}
                href={linkTo(getPath(name))}
                onClick={() => setIsOpen(false)}
                aria-current={name === page ? "page" : undefined}
                className="rounded-lg px-2 py-1.5 text-sm font-medium text-muted hover:text-ink aria-[current]:bg-well aria-[current]:text-ink"
              >
                {name}
              </Link>
            ))}
          </nav>
          <div className="flex flex-1 items-center justify-end gap-2">
            <Link href={linkTo("/bot")} title={health.detail} className="flex">
              <Badge tone={health.tone}>Bot: {health.label}</Badge>
            </Link>
            <Button className="md:hidden" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
              Menu
            </Button>
          </div>
          <div className={`${inMenu} min-w-0 items-center gap-2 max-md:w-full max-md:flex-wrap`}>
            <ContestSwitch section={section} />
            <Button aria-label="Switch between light and dark" onClick={switchTheme}>
              ◐
            </Button>
            {hasLogin && (
              <form method="post" action="/logout" className="flex items-center gap-2">
                {role === "viewer" && <Badge>view only</Badge>}
                <Button type="submit">Log out</Button>
              </form>
            )}
          </div>
        </div>
      </header>
      <Alarm isLarge={section === "/"} />
      <Banners section={section} />
    </>
  );
}

function Banners({ section }: { section: string }): ReactNode {
  const { playedId, status } = usePulse();
  const shownId = useContestId();
  const contests = useContests().data;
  const botsId = status.isAtStake ? (status.contestId ?? playedId) : playedId;
  const played = contests?.find(({ id }) => id === botsId && id !== shownId);
  const isPractising = status.isRunning && status.isPractice;
  const isStandingBy = status.isRunning && status.role === "standing-by";
  const isPracticeShown = contests?.some(({ id, isPractice }) => id === shownId && isPractice);
  return (
    <div role="status" className="bg-warn-wash text-center text-sm text-warn wrap-anywhere *:px-3 *:py-1.5">
      {isPractising && <p className="font-semibold">Practice: the bot is not playing a real contest.</p>}
      {!isPractising && isPracticeShown && <p>The chosen contest was practice.</p>}
      {isStandingBy && <p>The bot stands by, and plays only if a game ends without us.</p>}
      {played && (
        <p>
          The bot's contest is another one:{" "}
          <Link className="underline" href={`${section}?contest=${played.id}`}>
            {played.name}
          </Link>
        </p>
      )}
    </div>
  );
}

function ContestSwitch({ section }: { section: string }): ReactNode {
  const contests = useContests().data ?? [];
  const shownId = useContestId();
  const { playedId } = usePulse();
  const router = useRouter();
  if (contests.length === 0) return null;
  return (
    <select
      aria-label="Contest"
      className="control w-44 min-w-0 truncate"
      value={shownId}
      onChange={({ target }) => router.push(`${section}?contest=${target.value}`)}
    >
      {!contests.some(({ id }) => id === shownId) && <option value={shownId}>Choose a contest</option>}
      {contests.map(({ id, name }) => (
        <option key={id} value={id}>
          {id}. {name} {id === playedId && "(being played)"}
        </option>
      ))}
    </select>
  );
}

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
  localStorage.setItem("slalom-theme", dataset.theme);
}
