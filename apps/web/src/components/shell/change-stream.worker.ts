// A browser opens six connections to a server, so all its windows share one stream, which this shared worker holds.
import { openChangeStream, type StreamEvent } from "./change-stream";

const ports = new Set<MessagePort>();
let last: StreamEvent | undefined;

openChangeStream((event) => {
  last = event;
  for (const port of ports) port.postMessage(event);
});

addEventListener("connect", (event) => {
  for (const port of (event as MessageEvent).ports) {
    ports.add(port);
    // A window's one message is that it leaves.
    port.onmessage = () => ports.delete(port);
    // A new window has just been served, so an old failure is no news to it.
    if (last?.state === "live") port.postMessage(last);
  }
});
