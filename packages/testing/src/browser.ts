import { type Browser, chromium as driver } from "playwright-core";
import { chromium } from "./optional-parts";

/** Chromium reads only its last list of disabled features, so this list replaces Playwright's own. */
const DISABLED_FEATURES = [
  // These call other hosts.
  "AimEnabled,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch",
  // Playwright needs these off to follow a navigation.
  "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,PaintHolding,RenderDocument",
  // These start renderer processes that no test uses, such as those of the address bar.
  "PreloadTopChromeWebUI,SpareRendererForSitePerProcess,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,WebUIOmniboxPopup",
];

export function launchBrowser(moreArgs: readonly string[] = []): Promise<Browser> {
  const args = ["--disable-gpu", "--disable-quic", `--disable-features=${DISABLED_FEATURES.join()}`, ...moreArgs];
  return driver.launch({ executablePath: chromium, args });
}
