#pragma once

#include "qdlab/fit/family.h"

namespace qdlab {

// ReduceTable for a file that only these fits read.
[[nodiscard]] inline std::optional<std::string> ReduceTable(const std::string& file,
                                                            std::string_view bytes,
                                                            std::span<const FitRequest> requests) {
  std::vector<TableUse> uses;
  for (const FitRequest& request : requests) uses.push_back(UseOfTable(file, bytes, request));
  return ReduceTable(bytes, uses);
}

}  // namespace qdlab
