import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, posix } from "node:path";

/** The cores that this process can keep busy. Node 20's own count ignores a container's CPU quota. */
export function countUsableCores(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(readCpuQuota())));
}

/** The tightest quota, in cores, of this process's cgroup and its parents. Infinity where there is none. */
export function readCpuQuota(root = "/"): number {
  const read = (path: string): string => {
    try {
      return readFileSync(join(root, path), "utf8");
    } catch {
      return "";
    }
  };
  const groups = read("proc/self/cgroup").match(/(?<=^\d+:(|(\w+,)*cpu(,\w+)*):).*/gm) ?? [];
  const quotas = groups.flatMap(listWithParents).map((group) => {
    // Version 1 of cgroups keeps the same two numbers in a file each.
    const files = [`${group}/cpu.max`, `cpu/${group}/cpu.cfs_quota_us`, `cpu/${group}/cpu.cfs_period_us`];
    const [quota = 0, period = 0] = files
      .map((file) => read(`sys/fs/cgroup/${file}`))
      .join("")
      .split(/\s/)
      .map(Number);
    return quota / period;
  });
  return Math.min(...quotas.filter((cores) => cores > 0));
}

function listWithParents(group: string): string[] {
  const parent = posix.dirname(group);
  return parent === group ? [group] : [group, ...listWithParents(parent)];
}
