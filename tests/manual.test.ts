// Checks that the manual is complete and that its links lead somewhere. `documented-commands.test.ts` runs its commands.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { writeManual } from "../apps/cli/src/manual";
import { SETTING_NAMES } from "../apps/cli/src/settings-schema";
import { output } from "./support/in-process";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(page, "utf8");
const listFlags = (section) => section.match(/(?<=^- `(-\w, )?)--[\w-]+/gm) ?? [];
const withoutCode = (page) => read(page).replace(/^```[\s\S]*?^```/gm, "");

test("the list of commands is what `npm run manual` writes", async () => {
  await expect(await writeManual()).toMatchFileSnapshot("../docs/commands.md");
});

test("that list has every command, with exactly the flags of its help", async () => {
  const names = readdirSync("apps/cli/src/commands").flatMap((file) => /^(\w+)\.ts$/.exec(file)?.[1] ?? []);
  const entries = (await writeManual()).split(/\n\n(?!- )/);
  const common = listFlags(entries.find((entry) => entry.startsWith("Many commands:")));
  for (const name of names) {
    const own = new RegExp(`^\`${name}( [<[][^\`]*)?\`: `);
    const shared = new RegExp(`^(\`[^\`]+\`, )*\`${name}\`(, \`[^\`]+\`)*:\n`);
    const flags = entries.filter((entry) => own.test(entry) || shared.test(entry)).flatMap(listFlags);
    const inHelp = (await output([name, "--help"])).match(/(?<=^ {2}(-\w, )?)--(?!help)[\w-]+/gm) ?? [];
    expect(new Set([...flags, ...common.filter((flag) => inHelp.includes(flag))]), name).toEqual(new Set(inHelp));
    expect(
      entries.filter((entry) => new RegExp(`^\`${name}\\b.*\`: `).test(entry)),
      name,
    ).not.toEqual([]);
  }
});

test(".env.example shows every setting", () => {
  expect(read(".env.example").match(/(?<=^# )\w+(?==)/gm)).toEqual(SETTING_NAMES);
});

test.each(PAGES)("the links of %s lead to files and headings that exist", (page) => {
  const listAnchors = (file) =>
    [...withoutCode(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...withoutCode(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(file) || (anchor && !listAnchors(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.each(PAGES)("no command in %s needs a `slalom` that a clone does not have", (page) => {
  const blocks = [...read(page).matchAll(/^```sh\n([\s\S]*?)^```/gm)].map(([, block]) => block);
  // After `npm install -g`, the command does exist.
  expect(blocks.filter((block) => /^(\w+=\S+ )*slalom /m.test(block) && !block.includes("install -g"))).toEqual([]);
});
