import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { serveLine } from "../../../cli/terminal/tcp-line.ts";
import { fromLatin1, toLatin1 } from "../../../core/text.ts";
import { World } from "../../../core/world.ts";
import { parseEndpoint } from "../../../formats/endpoint.ts";

async function serve() {
  const line = new World(0).wiring.serialLine("dz.0");
  const served = await serveLine(line, "0");
  onTestFinished(() => served.close());
  const print = (text) => {
    for (const character of toLatin1(text)) line.output(character);
  };
  /** Waits until the guest could read this. */
  const typed = async (text) => {
    await vi.waitFor(() => expect(line.backlog).toBe(text.length), { interval: 5 });
    expect(fromLatin1([...text].map(() => line.takeTyped()))).toBe(text);
  };
  return { line, served, print, typed };
}

async function call({ host, port }) {
  const socket = connect(port, host).setEncoding("latin1");
  onTestFinished(() => socket.destroy());
  let received = "";
  socket.on("data", (text) => {
    received += text;
  });
  await once(socket, "connect");
  return { socket, shows: (text) => vi.waitFor(() => expect(received).toBe(text), { interval: 5 }) };
}

describe("a serial line on a TCP port", () => {
  it("listens on loopback, and carries a conversation", async () => {
    const { served, print, typed } = await serve();
    expect(served.host).toBe("127.0.0.1");
    const { socket, shows } = await call(served);
    socket.write("DIR\n");
    await typed("DIR\r");
    print("NO FILES\r\n");
    await shows("NO FILES\r\n");
  });

  it("turns a second client away, and takes it once the first has finished", async () => {
    const { served, print, typed } = await serve();
    const first = await call(served);
    await (await call(served)).shows("dz.0 is in use.\r\n");
    first.socket.end("A");
    await typed("A");
    print("STILL HERE");
    await first.shows("STILL HERE");
    const second = await call(served);
    second.socket.write("B");
    await typed("B");
    print("HELLO");
    await second.shows("HELLO");
  });

  it("sends its last output before it closes", async () => {
    const { served, print, typed } = await serve();
    const { socket, shows } = await call(served);
    socket.write("A");
    await typed("A");
    print("BYE");
    served.close();
    await shows("BYE");
  });

  it("names a port that is in use", async () => {
    const { line, served } = await serve();
    await expect(serveLine(line, String(served.port))).rejects.toThrow(
      `cannot offer dz.0 on 127.0.0.1:${served.port}: the port is in use; stop the program that has it, or choose another`,
    );
  });

  it.each([
    ["2323", "127.0.0.1"],
    [":2323", "127.0.0.1"],
    ["0.0.0.0:2323", "0.0.0.0"],
    ["[::1]:2323", "::1"],
  ])("reads %s", (text, host) => {
    expect(parseEndpoint(text)).toEqual({ host, port: 2323 });
  });

  it.each(["", "telnet", "65536", "host:", "-1", "::1:23"])("refuses %j", (text) => {
    expect(() => parseEndpoint(text)).toThrow("is not a port; write a number up to 65535");
  });
});
