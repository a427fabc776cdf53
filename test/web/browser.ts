/** Opens the built lab in the system's Chromium. */
import { existsSync, readFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { serveSite } from "../../cli/lab/server.ts";
import { readSite } from "../../cli/lab/site.ts";
import { ROOT } from "../support/places.ts";

export const SITE = join(ROOT, "dist", "lab");

const NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome"];
const ON_PATH = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const CHROMIUM = process.env.PDP11_CHROMIUM ?? ON_PATH.find((path) => existsSync(path));

/** Only a backstop, for a loaded machine. */
const PATIENCE = 60_000;

/** Gives the function that opens a page. One browser and one server last for the whole file. */
export function useBrowser() {
  let shared: Promise<[import("playwright-core").Browser, Awaited<ReturnType<typeof serveSite>>]> | undefined;
  afterAll(async () => {
    for (const each of (await shared) ?? []) await each.close();
  });

  /** The test fails if the page reports an error, or asks for anything from outside its own folder. */
  return async (test, place, { from = undefined, ...options } = {}) => {
    test.skip(!CHROMIUM, "needs Chromium: put it on PATH, or set PDP11_CHROMIUM");
    const launching = { executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] };
    shared ??= Promise.all([chromium.launch(launching), serveSite(readSite(SITE), 0)]);
    const [browser, server] = await shared;
    const address = from ?? server.url;
    const page = await browser.newPage({ viewport: { width: 1280, height: 680 }, reducedMotion: "reduce", ...options });
    page.setDefaultTimeout(PATIENCE);

    const troubles = [];
    const home = new URL(".", address).href;
    page.on("pageerror", (error) => troubles.push(error.stack));
    page.on("console", (message) => ["error", "warning"].includes(message.type()) && troubles.push(message.text()));
    page.on("request", (request) => {
      if (!request.url().startsWith(home) && !request.url().startsWith("blob:")) troubles.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      expect(troubles).toEqual([]);
    });
    await page.goto(address + place);
    await settled(page);
    return page;
  };
}

/** Waits until the room that the address names is ready. */
export function settled(page) {
  return page.waitForFunction(() => document.querySelector(".stage")?.dataset.shows === location.hash);
}

export function eventually(look) {
  return expect.poll(look, { timeout: PATIENCE, interval: 25 });
}

/** The text of whatever matches, once it is as expected: `await textOf(page, ".clock").toMatch(...)`. */
export function textOf(page, selector) {
  return eventually(async () => (await page.locator(selector).allTextContents()).join("\n"));
}

export function press(page, name, role = "button") {
  return page.getByRole(role, { name, exact: true }).click();
}

/** Drops files on the page, as a file manager would. Each is a path, or a name and its text. */
export async function drop(page, ...files) {
  const contents = files.map((file) => (Array.isArray(file) ? file : [basename(file), readFileSync(file)]));
  const encoded = contents.map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64")]);
  await page.evaluate((items) => {
    const dataTransfer = new DataTransfer();
    for (const [name, base64] of items) {
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, encoded);
}
