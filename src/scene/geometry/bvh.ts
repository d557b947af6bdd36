/**
 * A bounding volume hierarchy in flat arrays. It is written here because the truth needs what general libraries
 * lack: double-precision rays, a filter on each hit for cut-outs, and no allocation for a ray.
 */
export interface Bvh {
  /** Six numbers a node: min x, y, z, then max x, y, z. */
  boxes: Float32Array;
  /** Two a node. A leaf: its first place in `order`, and its count. Else its first child, and −1 − the split axis. */
  nodes: Int32Array;
  /** Triangle numbers, each leaf's together. */
  order: Uint32Array;
}

const BINS = 12;
const LEAF_SIZE = 4;
const EMPTY_BOX = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];

function clearBox(boxes: Float32Array, at: number): void {
  for (let i = 0; i < 6; i++) boxes[at + i] = EMPTY_BOX[i];
}

function addBox(boxes: Float32Array, at: number, from: Float32Array, fromAt: number): void {
  for (let i = 0; i < 3; i++) {
    if (from[fromAt + i] < boxes[at + i]) boxes[at + i] = from[fromAt + i];
    if (from[fromAt + i + 3] > boxes[at + i + 3]) boxes[at + i + 3] = from[fromAt + i + 3];
  }
}

function halfArea(box: Float32Array, at: number): number {
  const x = box[at + 3] - box[at];
  const y = box[at + 4] - box[at + 1];
  const z = box[at + 5] - box[at + 2];
  return x * y + y * z + z * x;
}

/** Builds top-down with the binned surface-area heuristic (Wald 2007). `positions` has nine numbers a triangle. */
export function buildBvh(positions: Float32Array): Bvh {
  const count = positions.length / 9;
  const order = new Uint32Array(count).map((_, triangle) => triangle);
  // Kept in step with `order`, so that each pass reads memory in sequence.
  const items = new Float32Array(count * 6);
  for (let triangle = 0; triangle < count; triangle++) {
    for (let axis = 0, i = triangle * 9; axis < 3; axis++, i++) {
      items[triangle * 6 + axis] = Math.min(positions[i], positions[i + 3], positions[i + 6]);
      items[triangle * 6 + axis + 3] = Math.max(positions[i], positions[i + 3], positions[i + 6]);
    }
  }

  const boxes = new Float32Array(count * 12);
  const nodes = new Int32Array(count * 4);
  const splitter = new Splitter(items, order);
  let used = 1;
  const pending = [0, 0, count];
  while (pending.length > 0) {
    const [end, start, node] = [pending.pop(), pending.pop(), pending.pop()] as number[];
    clearBox(boxes, node * 6);
    for (let i = start; i < end; i++) addBox(boxes, node * 6, items, i * 6);
    const middle = end - start > 2 ? splitter.split(start, end, halfArea(boxes, node * 6)) : start;
    const isLeaf = middle === start;
    nodes[node * 2] = isLeaf ? start : used;
    nodes[node * 2 + 1] = isLeaf ? end - start : -1 - splitter.axis;
    if (isLeaf) continue;
    pending.push(used, start, middle, used + 1, middle, end);
    used += 2;
  }
  return { boxes: boxes.slice(0, used * 6), nodes: nodes.slice(0, used * 2), order };
}

class Splitter {
  /** The axis of the last split. */
  axis = 0;
  private readonly bins = new Float32Array(BINS * 6);
  private readonly binCounts = new Uint32Array(BINS);
  private readonly costsAbove = new Float64Array(BINS);
  private readonly running = new Float32Array(6);

  constructor(
    private readonly items: Float32Array,
    private readonly order: Uint32Array,
  ) {}

  /** Sorts the range into two, and returns where the second starts; `start` if it is best left a leaf. */
  split(start: number, end: number, area: number): number {
    const { items, bins, binCounts, costsAbove, running } = this;

    // 1. A triangle as large as the node, such as a floor, would bloat every box below it: set those apart.
    const firstSmall =
      end - start > LEAF_SIZE ? this.partition(start, end, (i) => halfArea(items, i * 6) > area * 0.4) : start;
    if (firstSmall > start && firstSmall < end) return firstSmall;

    // 2. Bin the centres along the axis on which they spread most.
    let [low, spread] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      let [least, most] = [Infinity, -Infinity];
      for (let i = start * 6 + axis; i < end * 6; i += 6) {
        const centre = items[i] + items[i + 3];
        if (centre < least) least = centre;
        if (centre > most) most = centre;
      }
      if (most - least > spread) [this.axis, low, spread] = [axis, least, most - least];
    }
    if (spread === 0) return end - start > LEAF_SIZE ? (start + end) >>> 1 : start;
    const { axis } = this;
    const perUnit = (BINS * 0.9999) / spread;
    const binOf = (i: number) => ((items[i * 6 + axis] + items[i * 6 + axis + 3] - low) * perUnit) | 0;
    binCounts.fill(0);
    for (let bin = 0; bin < BINS; bin++) clearBox(bins, bin * 6);
    for (let i = start; i < end; i++) {
      const bin = binOf(i);
      binCounts[bin]++;
      addBox(bins, bin * 6, items, i * 6);
    }

    // 3. Cut between the bins where area times count is least.
    clearBox(running, 0);
    for (let bin = BINS - 1, above = 0; bin > 0; bin--) {
      addBox(running, 0, bins, bin * 6);
      above += binCounts[bin];
      costsAbove[bin] = above * halfArea(running, 0);
    }
    clearBox(running, 0);
    let [cut, leastCost] = [1, Infinity];
    for (let bin = 1, below = 0; bin < BINS; bin++) {
      addBox(running, 0, bins, (bin - 1) * 6);
      below += binCounts[bin - 1];
      const cost = below * halfArea(running, 0) + costsAbove[bin];
      if (cost < leastCost) [cut, leastCost] = [bin, cost];
    }
    if (end - start <= LEAF_SIZE && leastCost + area >= (end - start) * area) return start;
    return this.partition(start, end, (i) => binOf(i) < cut);
  }

  private partition(start: number, end: number, goesFirst: (index: number) => boolean): number {
    const { items, order } = this;
    let next = start;
    for (let i = start; i < end; i++) {
      if (!goesFirst(i)) continue;
      const triangle = order[i];
      order[i] = order[next];
      order[next] = triangle;
      for (let k = 0; k < 6; k++) {
        const value = items[i * 6 + k];
        items[i * 6 + k] = items[next * 6 + k];
        items[next * 6 + k] = value;
      }
      next++;
    }
    return next;
  }
}
