// Measures `tune --for three` against real three.js on the hard scenes, with its basic map and with its PCF.
import { hardCases, header, mean, percent, row, scratchFolder } from "./shared.js";
import { openPeer } from "./three/peer.js";
import { proveTuning } from "./three/proof.js";

const peers = [await openPeer({ rasteriser: "mesa" }), await openPeer({ rasteriser: "swiftshader" })];
const out = scratchFolder();
for (const [title, filter] of [
  ["basic map", "hard"],
  ["PCF", { type: "disk" }],
]) {
  const columns = ["Mesa", "SwiftShader"].flatMap((name) => [`${name}: tuned`, `${name}: untuned`]);
  header(title, "predicted", ...columns);
  const rows = [];
  // With the filter replaced, the PCF scenes are the 10° sun again.
  for (const { name, file, variant } of hardCases().filter((each) => !each.name.startsWith("pcf"))) {
    const { predicted, shown } = await proveTuning(peers, file, { out, variant, set: { "shadow.filter": filter } });
    rows.push([
      predicted,
      ...shown.flatMap(({ tuned, frontSided, doubleSided }) => [tuned, Math.min(frontSided, doubleSided)]),
    ]);
    row(name, ...rows.at(-1).map(percent));
  }
  row("**mean**", ...rows[0].map((_, column) => percent(mean(rows.map((errors) => errors[column])))));
}
for (const peer of peers) await peer.close();
