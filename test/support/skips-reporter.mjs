/** Ends a test run with what it skipped, and how to get what those tests need. */
export default class SkipsReporter {
  onTestRunEnd(modules) {
    const filesByReason = new Map();
    for (const test of modules.flatMap((module) => [...module.children.allTests("skipped")])) {
      const { note } = test.result();
      if (note) filesByReason.set(note, [...(filesByReason.get(note) ?? []), test.module.relativeModuleId]);
    }
    for (const [reason, files] of filesByReason) {
      console.log(`Skipped ${files.length}: ${reason}\n  ${[...new Set(files)].sort().join("\n  ")}`);
    }
  }
}
