import type { ToWorker } from "../engine/messages";
import { engineWorker } from "../engine/worker";

// `setTimeout` would wait at least 4 ms once it is nested.
const tasks: (() => void)[] = [];
const channel = new MessageChannel();
channel.port1.onmessage = () => tasks.shift()?.();

const take = engineWorker({
  post: (message) => {
    self.postMessage(message);
  },
  soon: (task) => {
    tasks.push(task);
    channel.port2.postMessage(null);
  },
  host: {},
});
self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  take(data);
};
