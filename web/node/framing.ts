import { FRAME } from "../engine/messages";

const MAX_MESSAGE_BYTES = 128 << 20;
const MAX_HEADER_BYTES = 8192;
const LENGTH = /content-length:[ \t]*(\d+)[ \t]*\r?$/im;

/**
 * Returns a function that takes a stream's bytes, wherever its reads end, and calls `deliver` for
 * each message. After a fault it reports once, and goes on from the next `Content-Length`.
 */
export function framer(
  deliver: (body: Uint8Array, frame: number) => void,
): (bytes: Buffer) => void {
  let header = "";
  let body: Buffer | undefined;
  let filled = 0;
  let recovering = false;

  function fault(frame: number): void {
    if (!recovering) deliver(new Uint8Array(), frame);
    recovering = true;
  }

  function finishHeader(): void {
    const length = Number(LENGTH.exec(header)?.[1]);
    if (Number.isNaN(length)) fault(FRAME.malformed);
    else if (length > MAX_MESSAGE_BYTES) fault(FRAME.tooLarge);
    else [body, filled, recovering] = [Buffer.allocUnsafeSlow(length), 0, false];
    header = "";
  }

  return (bytes) => {
    for (let at = 0; at < bytes.length;) {
      if (body) {
        const count = bytes.copy(body, filled, at);
        filled += count;
        at += count;
      } else {
        const end = bytes.indexOf("\n", at) + 1 || bytes.length;
        header = (header + bytes.toString("latin1", at, end)).slice(-MAX_HEADER_BYTES).trimStart();
        at = end;
        if (/\n\r?\n$/.test(header)) finishHeader();
      }
      if (filled === body?.length) {
        deliver(body, FRAME.complete);
        body = undefined;
      }
    }
  };
}

export function framed(body: string): string {
  return `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
}
