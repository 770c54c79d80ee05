import { type Browser, chromium as driver } from "playwright-core";
import { chromium } from "./optional-parts";

export function launchBrowser(): Promise<Browser> {
  const quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"];
  return driver.launch({ executablePath: chromium, args: [...quiet, "--disable-gpu"] });
}
