import type { Death } from "./messages";

/** The reason, which completes "this file was not checked: ", and what to do. */
export function describeDeath(death: Death): { reason: string; help: string } {
  switch (death.cause) {
    case "stack":
      return {
        reason: "the program nests deeper than this JavaScript engine allows",
        help: "move the inner parts of the deepest declaration into defs, or use a native dsec",
      };
    case "memory":
      return {
        reason: "the program needs more memory than this JavaScript engine has",
        help: "split the largest declaration, or use a native dsec",
      };
    case "fault":
      return {
        reason: `dsec failed (${death.detail})`,
        help: "this is a bug in dsec; undo the last edit",
      };
  }
}
