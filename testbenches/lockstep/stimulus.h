// Reads the output of `cachetuner vectors --out -`, and puts it on the RTL's pins.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>

// The fields of a line, in order.
#define INPUT_PINS(PIN)                                                                               \
  PIN(rst_ni) PIN(fetch_valid_i) PIN(fetch_addr_i) PIN(fetch_split_i) PIN(data_valid_i)              \
  PIN(data_addr_i) PIN(data_write_i) PIN(data_split_i) PIN(psel_i) PIN(penable_i) PIN(pwrite_i)      \
  PIN(paddr_i) PIN(pwdata_i)

struct Stimulus {
#define FIELD(name) uint64_t name;
  INPUT_PINS(FIELD)
#undef FIELD

  // False at the end of the stream. Only a writer that died leaves half a line, and its status tells of that.
  bool read() {
    char line[128], *next = line;
    if (!fgets(line, sizeof line, stdin)) return false;
#define PARSE(name)                 \
  name = strtoull(next, &next, 16); \
  if (!*next++) return false;
    INPUT_PINS(PARSE)
#undef PARSE
    return true;
  }

  template <class Rtl> void drive(Rtl &rtl) const {
#define DRIVE(name) rtl.name = name;
    INPUT_PINS(DRIVE)
#undef DRIVE
  }
};
