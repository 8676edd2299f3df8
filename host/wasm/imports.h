#pragma once

// What the module asks of JavaScript; web/engine/instance.ts answers.
//
// A function that gives bytes returns their number, or else an `errno` negated. `takeAnswer` then
// fetches them, so that JavaScript never allocates in the module's memory.

#include <cstddef>
#include <cstdint>
#include <string>

#define DSEC_IMPORT(name) __attribute__((import_module("dsec"), import_name(#name))) name

namespace dsec::host::js {

void DSEC_IMPORT(copyAnswer)(char* destination);

/// Fills in kind, device, inode, size and time of change. Returns an `errno`, or 0.
int DSEC_IMPORT(facts)(const char* path, std::size_t size, std::int64_t* fiveFacts);
int DSEC_IMPORT(readFile)(const char* path, std::size_t size);
int DSEC_IMPORT(readInput)(std::size_t atMost);
int DSEC_IMPORT(readLink)(const char* path, std::size_t size);
/// Each entry is `d` for a folder or else `-`, `l` for a link or else `-`, the name, and a NUL.
int DSEC_IMPORT(listFolder)(const char* path, std::size_t size);
int DSEC_IMPORT(canonical)(const char* path, std::size_t size);
int DSEC_IMPORT(systemSpelling)(const char* path, std::size_t size);
/// Returns an `errno`, or 0.
int DSEC_IMPORT(replaceFile)(const char* path, std::size_t size, const char* bytes,
                             std::size_t count);
/// Gives the path of the new file.
int DSEC_IMPORT(saveReport)(const char* name, std::size_t size, const char* text,
                            std::size_t count);

void DSEC_IMPORT(catchInterrupt)();
bool DSEC_IMPORT(wasInterrupted)();
int DSEC_IMPORT(terminalColumns)();
/// Ends this instance of the module.
[[noreturn]] void DSEC_IMPORT(outOfMemory)();

void DSEC_IMPORT(send)(const char* body, std::size_t size);
void DSEC_IMPORT(log)(const char* line, std::size_t size);

inline std::string takeAnswer(int size) {
  std::string answer(static_cast<std::size_t>(size), '\0');
  copyAnswer(answer.data());
  return answer;
}

}  // namespace dsec::host::js
