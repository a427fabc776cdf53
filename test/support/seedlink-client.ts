/** A bare SeedLink client, written from the protocol's description, for the tests and the benchmark. */
import { once } from "node:events";
import { connect } from "node:net";

const PACKET_BYTES = 520;

/** Sends the commands. Then `text` gathers the answers, and `onPacket` or `packets` gets each packet. */
export async function seedLinkClient(port, commands, onPacket = undefined) {
  const socket = connect(port, "127.0.0.1");
  const client = { socket, text: "", packets: [], isClosed: false };
  const take = onPacket ?? ((packet) => client.packets.push(packet));
  let unread = Buffer.alloc(0);
  socket.on("error", () => {}).on("close", () => (client.isClosed = true));
  socket.on("data", (bytes) => {
    unread = Buffer.concat([unread, bytes]);
    while (unread.length > 0) {
      if (unread.toString("latin1", 0, 2) !== "SL".slice(0, unread.length)) {
        const end = unread.toString("latin1", 0, 3) === "END" ? 3 : unread.indexOf("\n") + 1;
        if (end === 0) return;
        client.text += unread.toString("latin1", 0, end);
        unread = unread.subarray(end);
      } else {
        if (unread.length < PACKET_BYTES) return;
        take({ label: unread.toString("latin1", 2, 8), record: unread.subarray(8, PACKET_BYTES) });
        unread = unread.subarray(PACKET_BYTES);
      }
    }
  });
  await once(socket, "connect");
  socket.write(commands.map((command) => `${command}\r\n`).join(""));
  return client;
}

/** From the fixed header of a miniSEED 2 record. */
export const sampleCountOf = (record) => record.readUInt16BE(30);
export const channelOf = (record) => record.toString("latin1", 8, 20);
