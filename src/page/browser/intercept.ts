import type { CDPSession } from "playwright-core";
import { ORIGIN, originOf } from "../site/plan.js";
import type { PageRequestInfo, Reply } from "../site/reply.js";
import type { Site } from "../site/site.js";

export function useOf(resourceType: string): PageRequestInfo["use"] {
  if (/^script$/i.test(resourceType)) return "script";
  return /^(fetch|xhr|eventsource)$/i.test(resourceType) ? "data" : "display";
}

const EMPTY: Reply = { status: 204, type: "text/plain", bytes: Buffer.alloc(0) };

/**
 * Has the site answer every request that is not for the page's own server. Playwright's own routes would not see where
 * a redirect leads.
 * @param isOnline The page has its own network. The site then answers only for its files, and lets no other origin read them.
 */
export async function intercept(session: CDPSession, siteNow: () => Site, isOnline = false): Promise<void> {
  session.on("Fetch.requestPaused", async ({ requestId, request: { url, method, headers: given }, resourceType }) => {
    const site = siteNow();
    // The page may be gone by the time that it is answered.
    const ignore = () => {};
    const isOwn = Boolean(site.plan.file) && url.startsWith(`${ORIGIN}/`);
    const isLeftAlone = isOnline ? !isOwn && !site.standsInFor(url) : site.isForServer(url);
    if (isLeftAlone) return void session.send("Fetch.continueRequest", { requestId }).catch(ignore);
    const headers = Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
    const isPreflight = method === "OPTIONS" && "access-control-request-method" in headers;
    const reply = isPreflight ? EMPTY : await site.answer({ url, method, headers, use: useOf(resourceType) });
    if (!reply)
      return void session.send("Fetch.failRequest", { requestId, errorReason: "InternetDisconnected" }).catch(ignore);
    const reader = isOnline ? originOf(site.plan) : (headers.origin ?? "*");
    session.send("Fetch.fulfillRequest", { requestId, ...toResponse(reply, headers, reader) }).catch(ignore);
  });
  await session.send("Fetch.enable");
}

function toResponse({ status, type, bytes, location }: Reply, asked: Record<string, string>, reader: string) {
  const headers: Record<string, string> = {
    "content-type": type,
    "accept-ranges": "bytes",
    "access-control-allow-origin": reader,
    "access-control-allow-credentials": "true",
    "access-control-allow-methods": asked["access-control-request-method"] ?? "GET",
    "access-control-allow-headers": asked["access-control-request-headers"] ?? "*",
    "cross-origin-resource-policy": "cross-origin",
  };
  if (location) headers.location = location;
  // A video can be sought in only if parts of it can be had.
  const [, first, last] = (status === 200 && /^bytes=(\d+)-(\d*)$/.exec(asked.range ?? "")) || [];
  const part = first ? bytes.subarray(Number(first), last ? Number(last) + 1 : undefined) : bytes;
  if (first) headers["content-range"] = `bytes ${first}-${Number(first) + part.length - 1}/${bytes.length}`;
  headers["content-length"] = `${part.length}`;
  return {
    responseCode: first ? 206 : status,
    responseHeaders: Object.entries(headers).map(([name, value]) => ({ name, value })),
    body: part.toString("base64"),
  };
}
