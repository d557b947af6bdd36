/// <reference types="node" preserve="true" />

export { DEFAULTS, OUTPUTS, type Output, STRATEGIES, type Strategy } from "./defaults.js";
export type { DriverChoice, DriverInfo } from "./driver/routes.js";
export { EXIT, InputError, MachineError } from "./errors.js";
export { approve } from "./harness/approve.js";
export type { BatchOptions } from "./harness/batch.js";
export { type CompareOptions, compareScenes } from "./harness/compare.js";
export { diffFiles } from "./harness/diff.js";
export { type DoctorOptions, type DoctorResult, doctor } from "./harness/doctor.js";
export { getDriver, render, score } from "./harness/in-process.js";
export { type InitResult, init } from "./harness/init.js";
export { type MergedRun, mergeReports } from "./harness/merge.js";
export { type RenderOptions, renderScenes, type ScoreOptions, scoreScenes } from "./harness/render.js";
export { type TestOptions, testScenes } from "./harness/test.js";
export { type TuneOptions, tuneScenes } from "./harness/tune.js";
export { type WatchOptions, watchScenes } from "./harness/watch.js";
export {
  DEFAULT_TOLERANCE,
  type Difference,
  diffDepths,
  diffFrames,
  diffImages,
  type Tolerance,
} from "./image/diff.js";
export { type Image, toLevels, toRgba } from "./image/image.js";
export { readPng } from "./image/png-read.js";
export { encodePng, writePng } from "./image/png-write.js";
export { LIMITS } from "./limits.js";
export type { CaseResult, RunResult, Status, Trend } from "./results/case.js";
export type { ComparedCase, Comparison, Standing } from "./results/comparison.js";
export type { TestRun } from "./results/test-run.js";
export type { ThreeSettings, TuneResult, Tuning } from "./results/tuning.js";
export { type LoadOptions, loadScene, loadScenes } from "./scene/load.js";
export { type SceneFile, sceneJsonSchema } from "./scene/schema.js";
export type { Scene } from "./scene/types.js";
export type { Score } from "./truth/score.js";
