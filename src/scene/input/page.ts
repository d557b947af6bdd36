import type { PageSettings, SceneInput } from "../schema.js";

export const pageOf = ({ page }: SceneInput): PageSettings | undefined =>
  typeof page === "string" ? { file: page } : page;
