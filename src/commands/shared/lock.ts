import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { systemCodeOf } from "../../errors.js";
import { displayPath, isRunning, writeFailure } from "../../files.js";

/** Whether the lock's owner is gone. One from another machine, as in a restored cache, has no owner here. */
function isStale(lock: string): boolean {
  try {
    const [pid, host] = readFileSync(lock, "utf8").split(" ");
    // An empty lock is being written, unless it has been for a while.
    if (host === undefined) return Date.now() - statSync(lock).mtimeMs > 2000;
    return host !== hostname() || !isRunning(Number(pid));
  } catch {
    return false;
  }
}

/** Runs `work` while no other run uses the output folder, so that its report and pictures belong together. */
export async function withFolder<T>(
  folder: string,
  onWait: ((message: string) => void) | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const lock = path.join(folder, ".shadowgl.lock");
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw writeFailure(folder, error);
  }
  for (let attempt = 0; ; attempt++) {
    try {
      writeFileSync(lock, `${process.pid} ${hostname()}`, { flag: "wx" });
      break;
    } catch (error) {
      if (systemCodeOf(error) !== "EEXIST") throw writeFailure(folder, error);
    }
    if (isStale(lock)) rmSync(lock, { force: true });
    else if (attempt === 10)
      onWait?.(`waiting for another run to finish with ${displayPath(folder)} (it holds ${displayPath(lock)})`);
    await sleep(50);
  }
  try {
    return await work();
  } finally {
    rmSync(lock, { force: true });
  }
}
