import { babylon } from "./babylon/engine.js";
import { own } from "./own/engine.js";
import { three } from "./three/engine.js";

export const ENGINES = [three, babylon, own];
