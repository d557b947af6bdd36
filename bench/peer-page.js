// The browser's side of the race for a page: Chromium loads it, and its first frame is written.
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { launchChromium } from "../scripts/chromium.js";

const [rasteriser, file] = process.argv.slice(2);
const root = path.dirname(file);
const server = createServer(({ url }, response) => {
  if (!/\.(js|html)$/.test(url)) return response.writeHead(404).end();
  response.setHeader("content-type", url.endsWith(".js") ? "text/javascript" : "text/html");
  response.end(readFileSync(path.join(root, url)));
}).listen(0, "127.0.0.1");

const browser = await launchChromium(rasteriser);
const page = await browser.newPage({ viewport: { width: 800, height: 600 } });
await page.addInitScript(() => {
  window.picture = new Promise((resolve) => {
    window.onFrame = (renderer) => {
      renderer.setAnimationLoop(null);
      resolve(renderer.domElement.toDataURL().split(",")[1]);
    };
  });
});
await page.goto(`http://127.0.0.1:${server.address().port}/${path.basename(file)}`, { waitUntil: "commit" });
writeFileSync(path.join(root, `${rasteriser}.png`), Buffer.from(await page.evaluate(() => window.picture), "base64"));
await browser.close();
server.close();
