export { diagnose } from "./diagnosis/diagnose.js";
export { errorsImage } from "./errors-image.js";
export { scoreMask } from "./score.js";
export { truthImage, withAvertedDark } from "./truth.js";
