import { testGoldens } from "shadowgl/vitest";
import { describe, expect, test } from "vitest";
import { folderWith, inProject, slow } from "./helpers.js";

const goldens = inProject("goldens");

describe("bundled scenes", () => testGoldens(inProject("scenes"), { goldens }));

slow.each(["vulkan", "x11"])("the goldens pass on --driver %s, and none is orphaned", async (driver) => {
  const run = await folderWith().run(["test", inProject("scenes"), "--goldens", goldens, "--driver", driver, "--json"]);
  const { cases, orphans, driver: used } = run.json();
  expect(cases.filter(({ status }) => status !== "passed")).toEqual([]);
  expect([used.route, orphans, run.status]).toEqual([driver, [], 0]);
});

test.each(["shadow.bias=0.002", "shadow.bias=0.02", "shadow.depth=r8", "shadow.depth=rgba8-256", "shadow.cull=front"])(
  "the suite fails after %s",
  async (change) => {
    const args = [
      "test",
      inProject("scenes/acne.json"),
      "--variant",
      "bias",
      "--goldens",
      goldens,
      "--set",
      change,
      "--json",
    ];
    const run = await folderWith().run(args);
    expect(run.status).toBe(1);
    expect(run.json().cases[0].changed).not.toEqual([]);
  },
);
