#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qdlab/fit/data/fit_spec.h"
#include "qdlab/support/table/table_reader.h"

namespace qdlab {

// The columns of a table that a fit uses.
struct ColumnChoice {
  struct Column {
    std::size_t index = 0;
    std::string name;  // As the formula spells it, or else as the header does.
    bool categorical = false;
  };
  std::optional<std::size_t> response;
  std::vector<Column> predictors;
  std::vector<std::size_t> left_out;  // Those that the default would take if they held values.
  std::optional<std::size_t> weights;
};

// The spec's format, with the columns that it mentions as the expected ones.
[[nodiscard]] TableFormat ExpectedFormat(const FitSpec& spec);

// Throws InputError for a name that the table lacks, or for a column in two roles.
[[nodiscard]] ColumnChoice ChooseColumns(const TableReader& table, const FitSpec& spec);

}  // namespace qdlab
