// One instance of dsec.wasm, with all that it imports: host/wasm/imports.h, and a little of WASI.
import { diskError, ERRNO, errnoOf } from "./disk";
import type { Disk } from "./disk";
import type { Death } from "./messages";

export interface Host {
  disk: Disk;
  /** Each is `NAME=value`. */
  environment: string[];
  write(stream: number, bytes: Uint8Array): void;
  readInput(atMost: number): Uint8Array;
  /** 0 for a stream that is no terminal. */
  columns(stream: number): number;
  catchInterrupt(): void;
  wasInterrupted(): boolean;
  send(body: string): void;
  log?: (line: string) => void;
}

/** server/wasm/exports.cpp, and what Emscripten adds. */
interface Exports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  stackSave(): number;
  runCommand(size: number): number;
  receive(frame: number, size: number): void;
  step(): number;
  millisecondsToTimer(): number;
  exitStatus(): number;
}

export class InstanceDied extends Error {
  constructor(readonly death: Death) {
    super(death.cause);
  }
}

const STDOUT = 1;
const KINDS = { file: 1n, folder: 2n, other: 3n };
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const withNuls = (words: string[]) => encoder.encode(words.map((word) => `${word}\0`).join(""));

/** Any method may throw `InstanceDied`. */
export class Instance {
  private readonly exports: Exports;
  private answer: Uint8Array = new Uint8Array();
  // An import sets one of these and returns, and the module then traps. An exception would run the
  // module's destructors on its way out.
  private status: number | undefined;
  private outOfMemory = false;

  /** With a `limit`, every source is refused as being past it; see host/wasm/disk.cpp. */
  constructor(
    module: WebAssembly.Module,
    private readonly host: Host,
    private readonly limit?: "stack" | "memory",
  ) {
    const imports = {
      dsec: { ...this.diskImports(), ...this.otherImports() },
      wasi_snapshot_preview1: this.wasiImports(),
      env: { emscripten_notify_memory_growth: () => undefined, ...failingSystemCalls(module) },
    };
    this.exports = new WebAssembly.Instance(module, imports).exports as unknown as Exports;
    this.exports._initialize();
  }

  /** Runs `dsec WORD...`, and returns its exit status. An instance can do that only once. */
  runCommand(words: string[]): number {
    try {
      return this.exports.runCommand(this.give(withNuls(["dsec", ...words])));
    } catch (error) {
      if (this.status !== undefined) return this.status;
      throw new InstanceDied(this.diagnose(error));
    }
  }

  receive(body: string | Uint8Array, frame: number): void {
    this.guard(() => {
      this.exports.receive(frame, this.give(body));
    });
  }

  /** False if the server had nothing to do. */
  step(): boolean {
    return this.guard(() => this.exports.step() !== 0);
  }

  millisecondsToTimer(): number | undefined {
    const wait = this.exports.millisecondsToTimer();
    return wait < 0 ? undefined : wait;
  }

  /** Set once the client has said `exit`. */
  exitStatus(): number | undefined {
    const status = this.exports.exitStatus();
    return status < 0 ? undefined : status;
  }

  private guard<Result>(call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      throw new InstanceDied(this.diagnose(error));
    }
  }

  private diagnose(error: unknown): Death {
    if (this.outOfMemory) return { cause: "memory" };
    // The engine's stack: Firefox throws an InternalError, and the others a RangeError.
    const name = error instanceof Error ? error.name : "";
    if (name === "RangeError" || name === "InternalError") return { cause: "stack" };
    // The module's own stack grows down to address 0.
    if (this.exports.stackSave() < 65536) return { cause: "stack" };
    return { cause: "fault", detail: String(error) };
  }

  // The buffer is replaced whenever memory grows, so no view of it is kept.
  private bytes(at: number, size: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, at, size);
  }

  private get view(): DataView {
    return new DataView(this.exports.memory.buffer);
  }

  private text(at: number, size: number): string {
    return decoder.decode(this.bytes(at, size));
  }

  /** Holds `answer` until the module copies it, and returns its size. */
  private give(answer: string | Uint8Array): number {
    this.answer = typeof answer === "string" ? encoder.encode(answer) : answer;
    return this.answer.length;
  }

  private refuseIfPastLimit(): void {
    if (this.limit) throw diskError(this.limit === "stack" ? "EOVERFLOW" : "ENOMEM");
  }

  private diskImports(): WebAssembly.ModuleImports {
    const { disk } = this.host;
    const pathAt = (at: number, size: number) => {
      const path = this.text(at, size);
      if (path.includes("\0")) throw diskError("ENOENT");
      return path;
    };
    const sizeOf = (find: () => string | Uint8Array) => {
      let size = 0;
      const errno = errnoFrom(() => (size = this.give(find())));
      return errno === 0 ? size : -errno;
    };
    const onPath = (find: (path: string) => string | Uint8Array) => (at: number, size: number) =>
      sizeOf(() => find(pathAt(at, size)));
    return {
      facts: (at: number, size: number, out: number) =>
        errnoFrom(() => {
          const facts = disk.facts(pathAt(at, size));
          const five = [KINDS[facts.kind], facts.device, facts.inode, facts.size, facts.changedAt];
          new BigInt64Array(this.exports.memory.buffer, out, five.length).set(five);
        }),
      readFile: onPath((path) => {
        if (!path.endsWith("/dsec.json")) this.refuseIfPastLimit();
        return disk.read(path);
      }),
      readInput: (atMost: number) =>
        sizeOf(() => {
          this.refuseIfPastLimit();
          return this.host.readInput(atMost);
        }),
      readLink: onPath((path) => disk.readLink(path)),
      listFolder: onPath((path) =>
        withNuls(
          disk
            .list(path)
            .map(
              ({ name, isFolder, isLink }) => (isFolder ? "d" : "-") + (isLink ? "l" : "-") + name,
            ),
        ),
      ),
      canonical: onPath((path) => disk.canonical(path)),
      systemSpelling: onPath((path) => disk.systemSpelling(path)),
      replaceFile: (at: number, size: number, bytes: number, count: number) =>
        errnoFrom(() => {
          disk.replace(pathAt(at, size), this.bytes(bytes, count));
        }),
      saveReport: (at: number, size: number, text: number, count: number) =>
        sizeOf(() => disk.saveReport(pathAt(at, size), this.bytes(text, count))),
    };
  }

  private otherImports(): WebAssembly.ModuleImports {
    const { host } = this;
    return {
      copyAnswer: (at: number) => {
        this.bytes(at, this.answer.length).set(this.answer);
        this.answer = new Uint8Array();
      },
      catchInterrupt: () => {
        host.catchInterrupt();
      },
      wasInterrupted: () => Number(host.wasInterrupted()),
      terminalColumns: () => host.columns(STDOUT),
      outOfMemory: () => (this.outOfMemory = true),
      send: (at: number, size: number) => {
        host.send(this.text(at, size));
      },
      log: (at: number, size: number) => host.log?.(this.text(at, size)),
    };
  }

  /** What the C library needs for the clock, `getenv`, `isatty`, stdout and stderr. */
  private wasiImports(): WebAssembly.ModuleImports {
    const { host } = this;
    const variables = host.environment.map((variable) => withNuls([variable]));
    const store = (at: number, value: number) => {
      this.view.setUint32(at, value, true);
    };
    const unsupported = () => ERRNO.EBADF;
    return {
      proc_exit: (status: number) => (this.status = status),
      clock_time_get: (clock: number, _precision: bigint, out: number) => {
        const milliseconds = clock === 0 ? Date.now() : performance.now();
        this.view.setBigUint64(out, BigInt(Math.round(milliseconds * 1e6)), true);
        return 0;
      },
      environ_sizes_get: (count: number, size: number) => {
        store(count, variables.length);
        store(size, withNuls(host.environment).length);
        return 0;
      },
      environ_get: (pointers: number, at: number) => {
        for (const [index, variable] of variables.entries()) {
          store(pointers + 4 * index, at);
          this.bytes(at, variable.length).set(variable);
          at += variable.length;
        }
        return 0;
      },
      fd_fdstat_get: (stream: number, out: number) => {
        const CHARACTER_DEVICE = 2;
        this.bytes(out, 24).fill(0)[0] = host.columns(stream) > 0 ? CHARACTER_DEVICE : 0;
        return 0;
      },
      fd_write: (stream: number, pieces: number, count: number, written: number) =>
        errnoFrom(() => {
          let total = 0;
          for (let piece = pieces; piece < pieces + 8 * count; piece += 8) {
            const size = this.view.getUint32(piece + 4, true);
            if (size > 0) host.write(stream, this.bytes(this.view.getUint32(piece, true), size));
            total += size;
          }
          store(written, total);
        }),
      fd_read: unsupported,
      fd_seek: unsupported,
      fd_close: unsupported,
    };
  }
}

/** CLI11 links `stat` and its kin, for checks that dsec does not use. */
function failingSystemCalls(module: WebAssembly.Module): WebAssembly.ModuleImports {
  const calls = WebAssembly.Module.imports(module).filter(({ name }) =>
    name.startsWith("__syscall_"),
  );
  return Object.fromEntries(calls.map(({ name }) => [name, () => -ERRNO.EPERM]));
}

function errnoFrom(action: () => unknown): number {
  try {
    action();
    return 0;
  } catch (error) {
    return errnoOf(error);
  }
}
