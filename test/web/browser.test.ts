import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { readSite, writeSite } from "../../cli/lab/site.ts";
import { LESSONS } from "../../web/course/lessons.ts";
import { TOUR } from "../../web/course/tour.ts";
import { mediaFile, scratchFolder, sharedFile } from "../support/places.ts";
import { drop, eventually, press, SITE, settled, textOf, useBrowser } from "./browser.ts";

const open = useBrowser();

const secondsOn = async (page) => Number((await page.locator(".clock").textContent()).replace(/[^\d.]/g, ""));

/** The cards and bars that stick out of the window, or lie over one another. */
function misplacedOn(page) {
  return page.evaluate(() => {
    const boxes = [...document.querySelectorAll("main > *")].map((part) => [part, part.getBoundingClientRect()]);
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const isOutside = (box) => box.right > innerWidth || box.bottom > innerHeight || box.width < 300;
    return boxes
      .filter(([, box]) => isOutside(box) || boxes.some(([, other]) => other !== box && overlap(box, other)))
      .map(([part]) => part.className);
  });
}

/** Puts the cursor at the end of a line of the editor, and types a new line after it. */
async function addLineAfter(page, text, line) {
  await page.locator(".cm-line", { hasText: text }).first().click();
  await page.keyboard.press("End");
  await page.keyboard.insertText(`\n${line}`);
}

describe("the lab in Chromium", () => {
  it("opens on the tour, which can be followed by keyboard to the lessons", async (test) => {
    const page = await open(test, "");
    const lit = () => textOf(page, ".diagram .lit, .diagram .flow");
    const sights = {
      "A computer is recording an earthquake": () =>
        page.getByRole("img", { name: /Seismograms of .*SYN09/ }).waitFor(),
      "Samples go straight into memory": () => lit().toContain("DMA"),
      "The board swaps buffers": () => textOf(page, ".buffers .next").toContain("the same buffer"),
      "It asks for attention": () => textOf(page, ".registers .bit.on").toContain("IRQSTB"),
      "It waits its turn": () => lit().toMatch(/line-clock[\s\S]*BR5/),
      "The grant, and the vector": () => lit().toContain("vector 170"),
      "The processor keeps its place": () => textOf(page, ".stack .frame").toContain("PC before interrupt 170"),
      "The handler answers the board": async () => {
        await textOf(page, ".present").toContain("BIC\t#IRQSTB");
        await textOf(page, ".lamp.lit .value").toContain("IRQSTB");
        await press(page, "Run this instruction");
        await textOf(page, ".lamp.lit .value").not.toContain("IRQSTB");
      },
      "The rest can wait": () => textOf(page, ".rung.lit").toBe("0"),
      "Now break it": async () => {
        await press(page, "Hold the interrupt for 1.2 seconds");
        await textOf(page, ".flow").toContain("BR5");
      },
    };
    expect(TOUR.map(({ title }) => title)).toEqual(expect.arrayContaining(Object.keys(sights)));
    expect(await misplacedOn(page)).toEqual([]);
    for (const { title } of TOUR) {
      await textOf(page, ".words h1").toBe(title);
      await settled(page);
      await sights[title]?.();
      await page.keyboard.press("ArrowRight");
    }
    await textOf(page, ".words h1").toBe(LESSONS[0].title);
  });

  it("shows an error in the handler in place, runs the mended edit, and keeps it", async (test) => {
    const page = await open(test, "#bench");
    expect(await misplacedOn(page)).toEqual([]);
    await addLineAfter(page, "BIC\t#IRQSTB", "\tMOV\t#18,R3");
    await textOf(page, ".complaint").toContain('"18" is not an octal number');
    for (let key = 0; key < "8,R3".length; key++) await page.keyboard.press("Backspace");
    await page.keyboard.insertText("8.,R2\t;;; An edit of mine");
    await page.keyboard.press("Control+Enter");
    await textOf(page, ".complaint").toBe("");
    await press(page, "Story", "tab");
    await page.locator(".story .step", { hasText: "An edit of mine" }).click();
    await press(page, "Processor", "tab");
    await textOf(page, ".processor-state code").toBe("MOV #22,R2");
    await press(page, "Step");
    await textOf(page, ".general > div").toContain("R2000022");

    await page.reload();
    await settled(page);
    await textOf(page, ".cm-content").toContain("An edit of mine");
    await press(page, "Revert");
    await textOf(page, ".cm-content").not.toContain("An edit of mine");
  });

  it("injects a fault, stops at a breakpoint, and goes back along the timeline", async (test) => {
    const page = await open(test, "#bench/anza", { colorScheme: "dark" });
    await page.locator(".cm-line", { hasText: "BIC\t#IRQSTB" }).click();
    await page.keyboard.press("F9");
    await press(page, "Faults", "tab");
    await page.getByRole("button", { name: /^low-battery/ }).click();
    await textOf(page, ".injected").toContain("low-battery@1.001s");
    await press(page, "Stations", "tab");
    await page.getByLabel("Speed").selectOption("Flat out");
    await press(page, "Play");
    await textOf(page, ".present").toContain("BIC\t#IRQSTB");
    await press(page, "Play");
    await eventually(() => secondsOn(page)).toBeGreaterThan(1.5);
    // From 1.001 s to the next swap, the station sends three words in each of 125 slots.
    await textOf(page, ".stations tbody tr:first-child td:last-child").toMatch(/^37[3-6]$/);

    const { x, y, width } = await page.getByRole("slider").boundingBox();
    await page.mouse.move(x + 0.7 * width, y + 50);
    await page.mouse.down();
    await page.mouse.move(x + 0.4 * width, y + 50, { steps: 3 });
    await page.mouse.up();
    await eventually(() => secondsOn(page)).toBeLessThan(1);
    await textOf(page, ".stations tbody tr:first-child td:last-child").toBe("0");
    await page.mouse.wheel(0, -3000);
    await textOf(page, ".timeline .span").toBe("10 µs");
  });

  it("has every lesson predicted, failed, mended and passed, in a static site opened from disk", async (test) => {
    const from = pathToFileURL(writeSite(readSite(SITE), join(scratchFolder(), "a course", "week 3"))).href;
    const page = await open(test, "#lessons", { from });
    expect(await misplacedOn(page)).toEqual([]);
    for (const lesson of LESSONS) {
      await textOf(page, ".words h1").toBe(lesson.title);
      await settled(page);
      await press(page, lesson.choices[lesson.rightChoice]);
      await textOf(page, ".words").toContain("Right.");
      await press(page, "Check my driver");
      await textOf(page, ".verdict h3").toBe("Not yet");
      if (lesson === LESSONS[0]) {
        await addLineAfter(page, "SWAP:", "\tbic #irqstb,@#csr");
      } else {
        await page.getByText("A hint").click();
        await press(page, "Show me an answer");
        await page.getByRole("button", { name: "Run my edit" }).waitFor();
      }
      await press(page, "Check my driver");
      await textOf(page, ".verdict h3").toBe("Passed");
      if (lesson !== LESSONS.at(-1)) await press(page, "Next lesson", "link");
    }
    await page.reload();
    await eventually(() => page.locator(".lesson-list .passed").count()).toBe(LESSONS.length);
  });

  it("replays a real earthquake that is dropped on it", async (test) => {
    const folder = sharedFile(test, "waveforms/quakes/az-2019-07-04");
    const page = await open(test, "#lessons/5");
    await drop(page, ...readdirSync(folder).map((name) => join(folder, name)));
    await textOf(page, "[aria-selected=true]").toContain("Seismograms");
    await page.getByLabel("Speed").selectOption("10 × real time");
    await page.getByRole("img", { name: "Seismograms of AZ.BSAP..HNZ, AZ.BZN..HNZ, AZ.CPE..HNZ" }).waitFor();
    await textOf(page, ".seismograms .toolbar").toContain("2019-07-04");
  });

  it("keeps file names, channel ids and the guest's output as text", async (test) => {
    const markup = "<img src=x>";
    const page = await open(test, "#lessons/5");
    await drop(page, [`${markup}.txt`, "Some words."]);
    await textOf(page, ".notice.bad").toContain(`${markup}.txt: this is not of a kind`);

    const print = `MOV #TEXT,R0\n1$: TSTB @#177564\nBPL 1$\nMOVB (R0)+,@#177566\nBNE 1$\nHALT`;
    await drop(page, [`${markup}.mac`, `${print}\nTEXT: .ASCIZ "${markup}"\n.END`]);
    await textOf(page, "[aria-label='Source file']").toBe(`${markup}.mac`);
    await settled(page);
    await press(page, "Console", "tab");
    await press(page, "Play");
    await textOf(page, ".xterm-rows").toContain(markup);

    const rows = Array.from({ length: 1000 }, (_, row) => `${(row * 0.004).toFixed(3)},${row}`);
    await page.evaluate(() => location.assign("#lessons/5"));
    await settled(page);
    await drop(page, ["quake.csv", `time,XX.<b>..Z\n${rows.join("\n")}`]);
    await textOf(page, "[aria-selected=true]").toContain("Seismograms");
    await press(page, "Stations", "tab");
    await textOf(page, ".stations tbody tr:first-child th").toMatch(/b/i);
    expect(await page.locator("main img, .notices img, .stations b").count()).toBe(0);
  });

  it("boots a disk image that is dropped on it, and takes typing", async (test) => {
    const image = mediaFile(test, "rt11-v4.dsk");
    const page = await open(test, "#lessons/5");
    await page.getByLabel("Your files").setInputFiles(image);
    await textOf(page, "[aria-selected=true]").toContain("Console");
    await page.getByLabel("Speed").selectOption("10 × real time");
    await textOf(page, ".xterm-rows").toMatch(/RT-11SJ\s+V04/);
    await page.locator(".xterm").click();
    await page.keyboard.type("DIR SWAP.SYS\r");
    await textOf(page, ".xterm-rows").toMatch(/SWAP\s+\.SYS\s+\d+/);
  });
});
