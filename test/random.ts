// Seeded random scenes, for the tests that must hold on scenes that nobody picked.

/** Numbers between two bounds, the same for the same seed (mulberry32). */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const between = (low, high) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return low + (((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * (high - low);
  };
  return { between, pick: (options) => options[Math.floor(between(0, options.length))] };
}

export const FILTERS = ["hard", { size: 3 }, { size: 5 }, { type: "disk" }, { type: "disk", radius: 3 }];

/** A few solids on a floor, under any of the three lights. Its shadows are right as it stands. */
export function randomScene({ between, pick }, types = ["directional", "directional", "spot", "point"]) {
  const around = (distance, height) => {
    const angle = between(0, 2 * Math.PI);
    return [distance * Math.cos(angle), height, distance * Math.sin(angle)];
  };
  const solids = Array.from({ length: pick([2, 3, 4]) }, (_, index) => {
    const height = between(1, 2);
    const shape = pick([
      { shape: "box", size: [between(0.8, 1.8), height, between(0.8, 1.8)], rotation: [0, between(0, 90), 0] },
      { shape: "sphere", radius: height / 2 },
      { shape: "cylinder", radius: between(0.4, 0.8), height },
    ]);
    return { name: `solid${index}`, ...shape, position: around(between(0.5, 3), height / 2) };
  });
  return {
    size: [160, 120],
    camera: { position: around(between(7, 10), between(5, 8)), target: [0, 0.5, 0] },
    light: { type: pick(types), position: around(between(4, 8), between(5, 9)), target: [0, 0, 0], fov: 70 },
    shadow: { mapSize: 1024 },
    objects: [{ name: "floor", shape: "plane", size: [12, 12] }, ...solids],
  };
}

/** Rolling ground with smooth normals. */
export function terrain(cells = 48, side = 16, height = 0.9) {
  const heightAt = (x, z) => height * (Math.sin(x * 0.9) * Math.cos(z * 0.7) + 0.3 * Math.sin(x * 2.1 + z * 1.7));
  const mesh = { positions: [], normals: [], indices: [] };
  for (let vertex = 0; vertex < (cells + 1) ** 2; vertex++) {
    const [column, row] = [vertex % (cells + 1), Math.floor(vertex / (cells + 1))];
    const [x, z] = [column, row].map((index) => (index / cells - 0.5) * side);
    mesh.positions.push(x, heightAt(x, z), z);
    mesh.normals.push(
      heightAt(x - 0.01, z) - heightAt(x + 0.01, z),
      0.02,
      heightAt(x, z - 0.01) - heightAt(x, z + 0.01),
    );
    const below = vertex + cells + 1;
    if (column < cells && row < cells) mesh.indices.push(vertex, below, vertex + 1, vertex + 1, below, below + 1);
  }
  return { name: "terrain", mesh };
}
