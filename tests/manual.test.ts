// Checks that the manual is complete and that its links lead somewhere. `documented-commands.test.ts` runs its commands.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Command } from "@commander-js/extra-typings";
import { expect, test } from "vitest";
import { output } from "./support/in-process";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(page, "utf8");
const withoutCode = (page) => read(page).replace(/^```[\s\S]*?^```/gm, "");

test("every command that the help lists is in the manual, with every flag", async () => {
  const listed = [...(await output(["--help"])).matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
  const program = new Command();
  for (const name of listed.filter((each) => each !== "help"))
    (await import(`../apps/cli/src/commands/${name}.ts`)).register(program);
  expect(program.commands).toHaveLength(
    readdirSync("apps/cli/src/commands").filter((name) => !name.includes(".test.")).length,
  );

  const listWords = (command, prefix) => [
    prefix + command.name(),
    ...command.options.filter(({ hidden }) => !hidden).map(({ long }) => `\`${long}`),
    ...command.commands.flatMap((child) => listWords(child, `${prefix}${command.name()} `)),
  ];
  const words = program.commands.flatMap((command) => listWords(command, "`"));
  expect(words.filter((word) => !read("docs/commands.md").includes(word))).toEqual([]);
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
