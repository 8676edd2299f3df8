import type { Engine, FromWorker } from "../engine/messages";

/** `script` is the address of browser/worker.ts, bundled. */
export function browserEngine(module: WebAssembly.Module, script: string): Engine {
  return {
    module,
    sharesMemory: false,
    spawn(receive) {
      const worker = new Worker(script);
      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        receive(data);
      };
      worker.onerror = ({ message }) => {
        const detail = message || "its worker could not be loaded";
        receive({ kind: "death", death: { cause: "fault", detail } });
      };
      return {
        post: (message) => {
          worker.postMessage(message);
        },
        terminate: () => {
          worker.onmessage = worker.onerror = null;
          worker.terminate();
        },
      };
    },
  };
}
