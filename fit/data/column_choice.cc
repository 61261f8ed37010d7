#include "qdlab/fit/data/column_choice.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "qdlab/core/error.h"
#include "qdlab/model/formula.h"
#include "qdlab/support/table/cells.h"

namespace qdlab {
namespace {

std::vector<std::string> FormulaColumns(const FitSpec& spec) {
  if (spec.formula.empty()) return {};
  std::vector<std::string> names = FormulaNames(spec.formula);
  std::erase_if(names, [&](const std::string& name) {
    return std::ranges::find(spec.start_names, name) != spec.start_names.end();
  });
  return names;
}

void ChooseForFormula(const TableReader& table, const FitSpec& spec, ColumnChoice& choice) {
  std::set<std::size_t> listed;
  for (const std::string& name : spec.predictors) listed.insert(table.Require(name));
  for (const std::string& name : FormulaColumns(spec)) {
    const std::optional<std::size_t> index = table.Find(name);
    if (!index) {
      const std::string nearest = NearestName(name, table.names());
      throw InputError(
          fmt::format("{} in the formula has no value in {} and is no column{}", QuoteCell(name),
                      spec.Option("start"),
                      nearest.empty() ? "" : "; the nearest column is " + QuoteCell(nearest)));
    }
    if (!listed.empty() && !listed.contains(*index)) {
      throw InputError(fmt::format("the formula uses {}, which {} omits", QuoteCell(name),
                                   spec.Option("predictors")));
    }
    choice.predictors.push_back({*index, name});
  }
}

void ChooseForLinear(const TableReader& table, const FitSpec& spec, ColumnChoice& choice) {
  std::set<std::size_t> categorical;
  for (const std::string& name : spec.categorical) categorical.insert(table.Require(name));
  std::set<std::size_t> chosen;
  const auto choose = [&](std::size_t index) {
    if (!chosen.insert(index).second) {
      throw InputError(
          fmt::format("the column {} is named twice", QuoteCell(table.names()[index])));
    }
    choice.predictors.push_back({index, table.names()[index], categorical.contains(index)});
  };
  for (const std::string& name : spec.predictors) choose(table.Require(name));
  for (std::size_t j = 0; j < table.names().size() && spec.predictors.empty(); ++j) {
    if (j == choice.response || j == choice.weights || categorical.contains(j)) continue;
    const ColumnKind kind = table.kind(j);
    if (table.unnamed(j) || kind == ColumnKind::kText || kind == ColumnKind::kEmpty) {
      choice.left_out.push_back(j);
    } else {
      choose(j);  // If its kind is unclear, the first cell that is no number is refused.
    }
  }
  for (const std::size_t index : categorical) {
    if (!chosen.contains(index)) choose(index);
  }
}

}  // namespace

TableFormat ExpectedFormat(const FitSpec& spec) {
  TableFormat format = spec.format;
  std::vector<std::string>& names = format.expected = FormulaColumns(spec);
  if (!spec.response.empty()) names.push_back(spec.response);
  if (!spec.weights.empty()) names.push_back(spec.weights);
  names.insert(names.end(), spec.predictors.begin(), spec.predictors.end());
  names.insert(names.end(), spec.categorical.begin(), spec.categorical.end());
  return format;
}

ColumnChoice ChooseColumns(const TableReader& table, const FitSpec& spec) {
  ColumnChoice choice;
  if (spec.loss.kind != Loss::Kind::kKmeans) {
    if (spec.response.empty()) {
      throw InputError(fmt::format("{} must name the column to fit, such as {}",
                                   spec.Option("response"), QuoteCell(table.names().back())));
    }
    choice.response = table.Require(spec.response);
  }
  if (!spec.weights.empty()) choice.weights = table.Require(spec.weights);
  if (spec.formula.empty()) {
    ChooseForLinear(table, spec, choice);
  } else {
    ChooseForFormula(table, spec, choice);
  }
  for (const ColumnChoice::Column& column : choice.predictors) {
    if (column.index != choice.response) continue;
    throw InputError(
        fmt::format("the response {} cannot also be a predictor", QuoteCell(column.name)));
  }
  return choice;
}

}  // namespace qdlab
