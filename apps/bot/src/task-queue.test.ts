import { expect, test } from "vitest";
import { TaskQueue } from "./task-queue";

test("behind a stuck task it keeps only the newest tasks, each in the place of the first with its key", async () => {
  const done = [];
  let numDropped = 0;
  let release;
  const stuck = new Promise((resolve) => {
    release = resolve;
  });
  const queue = new TaskQueue(3, () => numDropped++);
  queue.push(() => stuck);
  for (const name of ["a1", "b1", "c1", "b2", "d1"]) queue.push(() => done.push(name), name[0]);
  expect([queue.size, numDropped]).toEqual([4, 1]);
  release();
  await queue.flush();
  expect([done, queue.size]).toEqual([["b2", "c1", "d1"], 0]);
});

test("a task that throws does not hold up the next", async () => {
  const queue = new TaskQueue(3);
  let hasRun = false;
  queue.push(() => JSON.parse("{"));
  queue.push(() => {
    hasRun = true;
  });
  await queue.flush();
  expect(hasRun).toBe(true);
});
