import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { Notice } from "~/components/badge";
import { Button, Select } from "~/components/controls";
import { Card, Row } from "~/components/layout";
import { Problem } from "~/components/states";
import { TeamOnly } from "~/components/team-only";
import { Words } from "~/components/words";
import { trpc } from "~/lib/api";
import { usePulse } from "~/lib/pulse";

/** The team's choice of planners and target policy, and the pause. The bot checks each change, and may refuse it. */
export function Settings(): ReactNode {
  const { isRunning, role, isPaused, planners, policy, policies, builtIn, programs } = usePulse().status;
  const [draft, setDraft] = useState<string>();
  const choose = useMutation(
    trpc.live.choose.mutationOptions({ onSuccess: (_, change) => "planners" in change && setDraft(undefined) }),
  );
  if (!isRunning || role === "watching")
    return <Card title="Settings" hint="A bot's planners can be chosen here while it plays." />;

  const text = draft ?? planners.join("\n");
  const lines = text.split("\n").flatMap((line) => line.trim() || []);
  const edit = (newText: string): void => {
    setDraft(newText);
    if (!choose.isPending) choose.reset();
  };
  const toggle = (name: string): void =>
    edit((lines.includes(name) ? lines.filter((line) => line !== name) : [...lines, name]).join("\n"));
  return (
    <Card title="Settings" hint="They hold from the next game to the end of this contest.">
      <TeamOnly>
        <Row>
          <Button className={isPaused ? "button-main" : ""} onClick={() => choose.mutate({ isPaused: !isPaused })}>
            {isPaused ? "Resume" : "Pause"}
          </Button>
          <Select
            label="Target policy"
            value={policy}
            options={policies}
            onChange={(chosen) => choose.mutate({ policy: chosen })}
          />
        </Row>
        <label className="grid gap-1 text-sm text-muted">
          <span>
            Planners, one on each line. They play side by side, and take settings such as <code>raceline:width=16</code>
          </span>
          <textarea
            aria-label="Planners"
            className="control font-mono"
            rows={Math.max(2, lines.length + 1)}
            spellCheck={false}
            value={text}
            onChange={({ target }) => edit(target.value)}
          />
        </label>
        <Row>
          {[...builtIn, ...programs].map((name) => (
            <Button key={name} aria-pressed={lines.includes(name)} onClick={() => toggle(name)}>
              <Words text={name} />
            </Button>
          ))}
        </Row>
        <Row>
          <Button
            className="button-main"
            disabled={draft === undefined || lines.length === 0 || choose.isPending}
            onClick={() => choose.mutate({ planners: lines })}
          >
            Use these planners
          </Button>
          <Button disabled={choose.isPending} onClick={() => choose.mutate({ planners: null, policy: null })}>
            Go back to the start-up choice
          </Button>
        </Row>
      </TeamOnly>
      <Problem error={choose.error} />
      {choose.isPending && <Notice>The bot is trying the change.</Notice>}
      {draft !== undefined && choose.isIdle && <Notice>The bot still plays with {planners.join(" and ")}.</Notice>}
      {choose.data && <Notice tone="good">{choose.data}</Notice>}
    </Card>
  );
}
