// What no harness could beat: Node with a bare context.
import { getDriver } from "../dist/index.js";

await getDriver();
