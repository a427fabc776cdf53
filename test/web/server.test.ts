import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { serveSite } from "../../cli/lab/server.ts";
import { readSite, writeSite } from "../../cli/lab/site.ts";
import { COMMAND, pdp11 } from "../support/command.ts";
import { ROOT, scratchFolder } from "../support/places.ts";

const BUILT = join(ROOT, "dist", "lab");

async function serve() {
  const server = await serveSite(readSite(BUILT), 0);
  onTestFinished(() => server.close());
  return new URL(server.url);
}

/** Sends the path just as it is written, which `fetch` would tidy first. */
async function ask({ hostname, port }, path, method = "GET") {
  const [response] = await once(request({ hostname, port, path, method }).end(), "response");
  response.resume();
  return [response.statusCode, response.headers["content-type"]];
}

describe("the lab's server", () => {
  it("serves the lab's files, each with its type", async () => {
    const url = await serve();
    expect(url.hostname).toBe("127.0.0.1");
    expect(await ask(url, "/?from=course")).toEqual([200, "text/html; charset=utf-8"]);
    expect(await ask(url, "/worker.js")).toEqual([200, "text/javascript; charset=utf-8"]);
  });

  it("serves nothing else, and takes nothing", async () => {
    const url = await serve();
    for (const path of ["/../pdp11.js", "/..%2fpdp11.js", "/pdp11.js", "/package.json", "//lab.js", "/%"]) {
      expect((await ask(url, path))[0], path).toBe(404);
    }
    expect((await ask(url, "/index.html", "PUT"))[0]).toBe(405);
  });

  it("says so if the port that was asked for is taken", async () => {
    const { port } = await serve();
    await expect(serveSite(new Map(), Number(port))).rejects.toThrow(`--port: port ${port} is in use`);
  });
});

describe("pdp11 lab", () => {
  it("prints its address, serves, and ends quietly on Ctrl-C", async () => {
    const child = spawn(process.execPath, [COMMAND, "lab", "fasdig", "--port", "0"]);
    onTestFinished(() => child.kill());
    const address = String((await once(child.stdout, "data"))[0]).trim();
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/#bench\/fasdig$/);
    expect(await (await fetch(address)).text()).toContain("<title>PDP-11 lab</title>");
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  it.each([
    [["anaz"], /did you mean "anza"/],
    [["driver.mac"], /drop them on the page/],
    [["--port", "http"], /--port: "http" is not a port/],
  ])("refuses %j", async (flags, message) => {
    expect(await pdp11(["lab", ...flags])).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });

  it("writes the site, with its libraries' notices, and writes it again over itself", async () => {
    const folder = join(scratchFolder(), "course", "lab");
    expect((await pdp11(["lab", "--out", folder])).code).toBe(0);
    writeSite(readSite(BUILT), folder);
    expect(readdirSync(folder)).toEqual(readdirSync(BUILT));
    expect(readFileSync(join(folder, "licenses.txt"), "utf8")).toMatch(
      /@codemirror\/view[\s\S]*@xterm\/xterm[\s\S]*zod/,
    );
  });

  it("does not write over someone else's page", () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "index.html"), "My course");
    expect(() => writeSite(readSite(BUILT), folder)).toThrow(/index.html: this file is not the lab's/);
    expect(readdirSync(folder)).toEqual(["index.html"]);
  });
});
