import { expect, test } from "vitest";
import { isKnownHost } from "./access";

test("off loopback, addresses in numbers are known hosts, and strange names are not", () => {
  expect(
    ["192.0.2.7:3000", "team.example", "other.example"].map((host) => isKnownHost(host, "0.0.0.0", ["Team.example"])),
  ).toEqual([true, true, false]);
  expect(isKnownHost("192.0.2.7", "127.0.0.1", [])).toBe(false);
});
