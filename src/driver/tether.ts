import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";

/**
 * Makes sure that `child` ends when this process does, even by SIGKILL: a shell waits on a pipe that only we
 * hold open. Windows needs none, as Node puts its children in a job that ends with it.
 */
export function tether(child: ChildProcess, signal: "KILL" | "TERM"): void {
  if (process.platform === "win32" || child.pid === undefined) return;
  const script = `trap '' INT HUP TERM; read line || kill -${signal} ${child.pid}`;
  const guard = spawn("/bin/sh", ["-c", script], { stdio: ["pipe", "ignore", "ignore"] });
  guard.on("error", () => {});
  guard.stdin.on("error", () => {});
  guard.unref();
  (guard.stdin as Socket).unref();
  // A line stands the guard down, before the child's number can go to another process.
  child.once("exit", () => guard.stdin.end("\n"));
}
