import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Medium } from "../../core/media.ts";
import { MemoryStore, readBytes } from "../../core/storage.ts";

// Near a page's edge, where the mistakes would be.
const offsets = fc.integer({ min: 0xffe0, max: 0x10020 });
const changes = fc.array(fc.record({ offset: offsets, bytes: fc.option(fc.uint8Array({ maxLength: 40 })) }), {
  maxLength: 12,
});

function apply(store, list) {
  for (const { offset, bytes } of list) {
    if (bytes) store.write(offset, bytes);
    else store.truncate(offset);
  }
}

describe("a medium", () => {
  it("holds what a plain array would", () => {
    fc.assert(
      fc.property(changes, (list) => {
        const store = new MemoryStore();
        apply(store, list);
        const model = new Uint8Array(0x10100);
        for (const { offset, bytes } of list) {
          if (bytes) model.set(bytes, offset);
          else model.fill(0, offset);
        }
        expect(readBytes(store, 0xff00, 0x200)).toEqual(model.subarray(0xff00));
      }),
      { seed: 2, numRuns: 50 },
    );
  });

  it("goes back to a snapshot by its journal", () => {
    fc.assert(
      fc.property(changes, changes, (earlier, later) => {
        const medium = new Medium(new MemoryStore());
        apply(medium, earlier);
        const then = { length: medium.length, bytes: readBytes(medium, 0xff00, 0x200) };
        const saved = medium.save(false);
        apply(medium, later);
        medium.restore(saved);
        expect({ length: medium.length, bytes: readBytes(medium, 0xff00, 0x200) }).toEqual(then);
      }),
      { seed: 3, numRuns: 50 },
    );
  });
});
