import { fixCommands, formatCommands, runFix } from "../../driver/fix.js";
import { type DriverChoice, type DriverInfo, parseDriverChoice, type Route, routesFor } from "../../driver/routes.js";
import { EXIT, messageOf } from "../../errors.js";
import { Worker } from "../../pool/worker.js";
import type { RunResult } from "../../report/result.js";

export interface RouteReport {
  name: string;
  works: boolean;
  driver?: DriverInfo;
  /** "passed", or what went wrong. */
  detail: string;
}

export interface DoctorResult extends RunResult {
  routes: RouteReport[];
  /** Whether `--driver browser` works. Only some pages need it, so it has no part in the exit status. */
  browser?: RouteReport;
  /** The command that would give this machine a driver, if it has none. */
  fix?: string;
}

export interface DoctorOptions {
  driver?: DriverChoice;
  /** If no route works, install the system packages that one needs. */
  fix?: boolean;
  /** Called with the command before anything is installed. */
  onFix?(command: string): void;
}

async function tryRoute(route: Route): Promise<RouteReport> {
  const { name, unavailable } = route;
  if (unavailable) return { name, works: false, detail: unavailable };
  const worker = new Worker(route, 0);
  let driver: DriverInfo | undefined;
  try {
    driver = await worker.ready;
    // A browser has drawn by the time that it names its driver.
    if (route.api !== "browser") await worker.run("probe", null, 60);
    return { name, works: true, driver, detail: "passed" };
  } catch (error) {
    return { name, works: false, driver, detail: messageOf(error) };
  } finally {
    await worker.close();
  }
}

/** Tries each route to a GL context with a test render. */
export async function doctor(options: DoctorOptions = {}): Promise<DoctorResult> {
  const isAuto = parseDriverChoice(options.driver) === "auto";
  const [browser, ...routes] = await Promise.all([
    isAuto ? tryRoute(routesFor("browser")[0]) : undefined,
    ...routesFor(options.driver).map(tryRoute),
  ]);
  const driver = routes.find(({ works }) => works)?.driver;
  if (driver) return { version: 1, driver, cases: [], exitCode: EXIT.ok, routes, browser };

  const commands = fixCommands(options.driver);
  const fix = formatCommands(commands) || undefined;
  if (options.fix && fix) {
    options.onFix?.(fix);
    if (runFix(commands)) {
      // Building the native module may have been only the first of two steps.
      return doctor({ ...options, fix: formatCommands(fixCommands(options.driver)) !== fix });
    }
  }
  return { version: 1, driver: null, cases: [], exitCode: EXIT.machineFault, routes, browser, fix };
}
