import { resolveObjectURL } from "node:buffer";
import { unescape as unescapeQuery } from "node:querystring";
import type { Resource, Site } from "../site/site.js";
import type { Tasks } from "./tasks.js";

/** Starts to read an address: the page's own files, or the data in it. A blob is taken at once, as it may be revoked next. */
export function requestResource(site: Site, url: string): () => Promise<Resource | undefined> {
  const blob = url.startsWith("blob:") ? resolveObjectURL(url) : undefined;
  return async () => {
    if (blob) return { bytes: Buffer.from(await blob.arrayBuffer()), type: blob.type };
    const [, type, isBase64, data] = /^data:([^,]*?)(;base64)?,([\s\S]*)$/i.exec(url) ?? [];
    if (data === undefined) return site.read(url);
    return { type, bytes: isBase64 ? Buffer.from(data, "base64") : Buffer.from(unescapeQuery(data)) };
  };
}

/** An event target that also calls its `on…` properties. What a listener throws reaches the process's own handler. */
export class Emitter extends EventTarget {
  emit(type: string, details: object = {}): void {
    const event = Object.assign(new Event(type), details);
    for (const key of ["target", "currentTarget"]) Object.defineProperty(event, key, { value: this });
    (this as unknown as Record<string, ((event: Event) => void) | undefined>)[`on${type}`]?.(event);
    this.dispatchEvent(event);
  }
}

/** The globals that a page and its workers share, for those that load things. */
export function networkGlobals(site: Site, tasks: Tasks, baseUrl: () => string): object {
  const absolute = (url: string | URL) => new URL(url, baseUrl()).href;

  const fetchLocal = (input: string | URL | Request): Promise<Response> => {
    const url = input instanceof Request ? input.url : absolute(input);
    const read = requestResource(site, url);
    return tasks.later(async () => {
      const found = await read();
      const headers = { "content-type": found?.type ?? "text/plain", "content-length": `${found?.bytes.length ?? 0}` };
      const response = new Response(found?.bytes as BodyInit | undefined, {
        headers,
        status: found ? 200 : 404,
        statusText: found ? "OK" : "Not Found",
      });
      return Object.defineProperty(response, "url", { value: url });
    });
  };

  class LocalRequest extends Request {
    constructor(input: string | URL | Request, init?: RequestInit) {
      super(input instanceof Request ? input : absolute(input), init);
    }
  }

  class XMLHttpRequest extends Emitter {
    static readonly DONE = 4;
    readonly DONE = 4;
    readonly upload = new Emitter();
    readyState = 0;
    status = 0;
    statusText = "";
    responseType = "";
    responseURL = "";
    response: unknown = null;
    responseText = "";
    private isAsync = true;
    private found?: Resource;

    open(_method: string, url: string, isAsync = true): void {
      Object.assign(this, { responseURL: absolute(url), isAsync, readyState: 1 });
    }

    send(): void {
      const read = requestResource(site, this.responseURL);
      if (this.isAsync) tasks.later(async () => this.finish(await read())).catch(tasks.fail);
      else this.finish(site.read(this.responseURL));
    }

    getResponseHeader(name: string): string | null {
      return (
        { "content-type": this.found?.type, "content-length": `${this.found?.bytes.length}` }[name.toLowerCase()] ??
        null
      );
    }

    getAllResponseHeaders(): string {
      return `content-type: ${this.found?.type}\r\n`;
    }

    // None of these changes what a file on disk answers.
    setRequestHeader(): void {}
    overrideMimeType(): void {}
    abort(): void {}

    private finish(found: Resource | undefined): void {
      const { bytes = Buffer.alloc(0), type } = found ?? {};
      const bodies: Record<string, () => unknown> = {
        arraybuffer: () => new Uint8Array(bytes).buffer,
        blob: () => new Blob([bytes as BlobPart], { type }),
        json: () => (found ? JSON.parse(bytes.toString()) : null),
      };
      const response = bodies[this.responseType]?.() ?? new TextDecoder().decode(bytes);
      Object.assign(this, {
        found,
        response,
        responseText: typeof response === "string" ? response : "",
        readyState: 4,
      });
      Object.assign(this, found ? { status: 200, statusText: "OK" } : { status: 404, statusText: "Not Found" });
      for (const event of ["progress", "readystatechange", "load", "loadend"])
        this.emit(event, { lengthComputable: true, loaded: bytes.length, total: bytes.length });
    }
  }

  class FileReader extends Emitter {
    result: unknown = null;

    readAsArrayBuffer(blob: Blob): void {
      this.read(blob, (bytes) => bytes);
    }

    readAsText(blob: Blob): void {
      this.read(blob, (bytes) => new TextDecoder().decode(bytes));
    }

    readAsDataURL(blob: Blob): void {
      this.read(blob, (bytes) => `data:${blob.type};base64,${Buffer.from(bytes).toString("base64")}`);
    }

    private read(blob: Blob, convert: (bytes: ArrayBuffer) => unknown): void {
      const finish = async () => {
        this.result = convert(await blob.arrayBuffer());
        for (const event of ["load", "loadend"]) this.emit(event);
      };
      tasks.later(finish).catch(tasks.fail);
    }
  }

  // Compiled in turn, and not on other threads, which would finish in any order.
  const compile = (bytes: BufferSource) => tasks.later(() => new WebAssembly.Module(bytes));
  const instantiate = async (source: BufferSource | WebAssembly.Module, imports?: WebAssembly.Imports) => {
    const module = source instanceof WebAssembly.Module ? source : await compile(source as BufferSource);
    const instance = new WebAssembly.Instance(module, imports);
    return module === source ? instance : { module, instance };
  };
  const bytesOf = async (response: Response | Promise<Response>) => (await response).arrayBuffer();
  const wasm = Object.defineProperties({}, Object.getOwnPropertyDescriptors(WebAssembly));
  Object.assign(wasm, {
    compile,
    instantiate,
    compileStreaming: async (response: Response) => compile(await bytesOf(response)),
    instantiateStreaming: async (response: Response, imports?: WebAssembly.Imports) =>
      instantiate(await bytesOf(response), imports),
  });

  // Node's own binary types, so that what its functions return passes the page's `instanceof`.
  const binary = {
    ArrayBuffer,
    SharedArrayBuffer,
    DataView,
    Int8Array,
    Uint8Array,
    Uint8ClampedArray,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
    Float64Array,
    BigInt64Array,
    BigUint64Array,
  };
  const streams = {
    ReadableStream,
    ReadableStreamDefaultReader,
    WritableStream,
    TransformStream,
    DecompressionStream,
    CompressionStream,
  };
  const web = {
    Response,
    Headers,
    Blob,
    File,
    URL,
    URLSearchParams,
    AbortController,
    AbortSignal,
    TextDecoder,
    TextEncoder,
    atob,
    btoa,
    structuredClone,
    queueMicrotask,
  };
  return {
    ...binary,
    ...streams,
    ...web,
    fetch: fetchLocal,
    Request: LocalRequest,
    XMLHttpRequest,
    FileReader,
    WebAssembly: wasm,
  };
}
