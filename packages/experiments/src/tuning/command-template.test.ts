// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell commands.
import { execFileSync } from "node:child_process";
import { quoteForShell } from "@slalom/runtime";
import { scratch } from "@slalom/testing/scratch";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkTemplate, fillTemplate } from "./command-template";

const cwd = scratch();
const runShell = (command) => execFileSync("sh", ["-c", command], { cwd, encoding: "utf8" });

test("a value reaches the program as it is, however its placeholder is quoted", () => {
  const unit = fc.constantFrom(
    "a",
    " ",
    "'",
    '"',
    "\\",
    "$(echo run)",
    "`echo run`",
    ";",
    "*",
    "$HOME",
    "{v}",
    "$&",
    "é",
  );
  const template = String.raw`printf '<%s>' {v} '{v}' "{v}" -x={v} "it's {v}" \'{v} '\'{v}`;
  fc.assert(
    fc.property(fc.string({ unit, minLength: 1, maxLength: 4 }), (v) => {
      const command = fillTemplate(template, { v });
      expect(runShell(`sh -c ${quoteForShell(command)}`)).toBe(`<${v}><${v}><${v}><-x=${v}><it's ${v}><'${v}><\\${v}>`);
    }),
    { numRuns: 25 },
  );
});

test("plain values are written in place, and other braces stay", () => {
  const template = "./mine {depth} --mode={mode} ${depth} | awk '{print}'";
  checkTemplate(template, ["depth", "mode"]);
  expect(fillTemplate(template, { depth: -0.5, mode: "b" })).toBe("./mine -0.5 --mode=b ${depth} | awk '{print}'");
});

test("placeholders and parameters must match", () => {
  expect(() => checkTemplate("./mine {depth} {mode}", ["depth"])).toThrow("there is no --param mode");
  expect(() => checkTemplate("./mine ${depth}", ["depth"])).toThrow("must have {depth}");
});
