#pragma once

#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>

#include "qdlab/support/table/table_format.h"

namespace qdlab {

// What one reader, a fit or a model, takes from a table's file.
struct TableUse {
  std::string file;
  TableFormat format;                    // The columns that it expects are read too.
  std::set<std::size_t> values, labels;  // The columns that it reads as numbers, and as text.
  // Whether it gets from these bytes just what it got from the file. It may throw InputError.
  std::function<bool(std::string_view bytes)> reads_alike;
};

// A table that holds only the columns which are used, and which every reader reads alike. It is
// `bytes` itself if they use every column, and so reducing it again changes nothing. Nothing if no
// such table can be written, as for readers that split the file in different ways.
[[nodiscard]] std::optional<std::string> ReduceTable(std::string_view bytes,
                                                     std::span<const TableUse> uses);

}  // namespace qdlab
