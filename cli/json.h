#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "qdlab/core/summary.h"

namespace qdlab {

// A value for --json. Keys keep their order, and a number that is not finite is printed as null.
using Json = nlohmann::ordered_json;

// A member for each count. Those of QPs are null unless `with_qps`.
inline void AddCounts(const Counts& counts, bool with_qps, Json& json) {
  for (const CountField& count : kCountFields) {
    json[std::string(count.name)] = with_qps || !count.of_qps ? Json(counts.*count.member) : Json();
  }
}

// On one line of standard output.
inline void PrintJson(const Json& json) {
  fmt::print("{}\n", json.dump(-1, ' ', false, Json::error_handler_t::replace));
}

}  // namespace qdlab
