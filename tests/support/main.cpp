#include <gmock/gmock.h>

#include "host/large_stack.h"

int main(int argc, char** argv) {
  testing::InitGoogleMock(&argc, argv);
  return dsec::host::runWithLargeStacks([] { return RUN_ALL_TESTS(); });
}
