import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";
import { readCpuQuota } from "./cores";

test.each([
  ["a container", "0::/", { "cpu.max": "200000 100000\n" }, 2],
  ["no limit", "0::/", { "cpu.max": "max 100000\n" }, Infinity],
  ["a limit on a parent", "0::/a/b", { "a/cpu.max": "150000 100000\n", "a/b/cpu.max": "max 100000\n" }, 1.5],
  [
    "version 1",
    "4:cpu,cpuacct:/docker/x",
    { "cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n" },
    3,
  ],
  [
    "version 1 with no limit",
    "4:cpu:/",
    { "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n" },
    Infinity,
  ],
  ["no cgroups", "", {}, Infinity],
])("the CPU quota with %s", (_, cgroup, files, cores) => {
  const root = scratch();
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  write("proc/self/cgroup", `${cgroup}\n`);
  for (const [name, text] of Object.entries(files)) write(`sys/fs/cgroup/${name}`, text);
  expect(readCpuQuota(root)).toBe(cores);
});
