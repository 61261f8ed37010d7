#include "qdlab/fit/data/fit_data.h"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/fit/data/column_choice.h"
#include "qdlab/fit/data/levels.h"
#include "qdlab/support/table/cells.h"
#include "qdlab/support/table/column_name.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Whether a mark for a missing value may as well be a label: NA for North America, Na for sodium.
// N/A and NaN are no words.
bool MayBeLabel(std::string_view mark) {
  return !mark.empty() && mark.find('/') == std::string_view::npos && mark[0] != '<' &&
         mark[0] != '-' && mark != "NaN" && mark != "nan";
}

class FitDataBuilder {
 public:
  FitDataBuilder(std::istream& input, const std::string& file, const FitSpec& spec,
                 const FitDataLimits& limits)
      : file_(file),
        spec_(spec),
        limits_(limits),
        table_(input, file, ExpectedFormat(spec)),
        choice_(ChooseColumns(table_, spec)),
        levels_(choice_.predictors.size()),
        first_(spec.intercept ? 1 : 0),
        row_(first_ + choice_.predictors.size(), 1),
        width_(row_.size()) {
    for (std::size_t j = 0; j < choice_.predictors.size(); ++j) {
      const ColumnChoice::Column& column = choice_.predictors[j];
      if (!column.categorical && IsDate(column.index)) dates_.push_back({column.index, first_ + j});
    }
    if (choice_.response && IsDate(*choice_.response)) dates_.push_back({*choice_.response});
    if (choice_.weights && IsDate(*choice_.weights)) {
      throw InputError(
          fmt::format("{}: {} names a column of dates", file_, spec_.Option("weights")));
    }
  }

  FitData Read() {
    data_.x.columns = row_.size();
    CheckSize();
    while (table_.Next()) AddRow();
    if (data_.rows.empty() && weightless_.count > 0)
      throw InputError(file_ + " has no positive weight");
    if (data_.rows.empty()) throw InputError(DescribeDropped() + "; no row is left");
    if (row_.empty() && spec_.formula.empty()) {
      throw InputError(fmt::format("{} has no numeric column to use; see {} and {}", file_,
                                   spec_.Option("categorical"), spec_.Option("delimiter")));
    }
    data_.warnings = table_.Warnings();
    NoteLeftOut();
    CountDaysFromOrigins();
    if (dropped_.count > 0) data_.warnings.push_back(DescribeDropped());
    if (weightless_.count > 0) {
      data_.warnings.push_back(
          fmt::format("{}: left out {} of weight 0", file_, Plural(weightless_.count, "row")));
    }
    if (choice_.response) data_.response = table_.names()[*choice_.response];
    ExpandColumns();
    return std::move(data_);
  }

 private:
  // A level's text and its code, which is its place in the order of first appearance.
  using Levels = std::map<std::string, std::size_t, std::less<>>;

  static constexpr std::size_t kBaseline = -1;  // The place of a level that has no column.

  struct DateColumn {
    std::size_t index = 0;
    std::optional<std::size_t> place;  // In row_; nothing for the response.
    double earliest = kInfinity;       // Among the rows that are used.
    std::string earliest_cell;
  };

  [[nodiscard]] bool IsDate(std::size_t column) const {
    return table_.kind(column) == ColumnKind::kDate;
  }

  // The option that lists the columns to use.
  [[nodiscard]] std::string ColumnsOption() const {
    return spec_.Option(choice_.response ? "predictors" : "columns");
  }

  // NaN for a missing cell.
  double NumberIn(std::size_t column) {
    const std::optional<double> value = table_.Value(column);
    if (value && !(std::abs(*value) > kLargestFitValue)) {
      if (std::isnan(*value)) ++missing_[column];
      return *value;
    }
    const std::string cell = table_.Where(column) + ": " + QuoteCell(table_.Text(column));
    if (value) {
      throw InputError(fmt::format("{} is not a finite number within ±{}", cell, kLargestFitValue));
    }
    std::string_view expected = IsDate(column) ? "a date like the others" : "a number";
    if (table_.kind(column) == ColumnKind::kBoolean) expected = "true or false";
    std::string advice = "write NA for a missing value";
    if (column != choice_.response && column != choice_.weights && spec_.formula.empty()) {
      advice += fmt::format(", give a column of labels to {}, or list the others in {}",
                            spec_.Option("categorical"), ColumnsOption());
    }
    throw InputError(fmt::format("{} is not {}; {}", cell, expected, advice));
  }

  [[nodiscard]] bool LacksLabel(std::size_t column) const {
    const std::string_view cell = table_.Text(column);
    if (!IsMissing(cell)) return false;
    if (spec_.na_is_label) return cell.empty() || !*spec_.na_is_label;
    // Among doses or dates, NA names nothing.
    const ColumnKind kind = table_.kind(column);
    const bool words =
        kind == ColumnKind::kText || kind == ColumnKind::kUnclear || kind == ColumnKind::kEmpty;
    if (!words || !MayBeLabel(cell)) return true;
    throw InputError(fmt::format(
        "{}: {} may be a label or a missing value; {} keeps such rows, and {} drops them",
        table_.Where(column), QuoteCell(cell), OptionName(spec_.format.style, "na", "label"),
        OptionName(spec_.format.style, "na", "missing")));
  }

  // A column that is left out because its first lines are empty may have numbers further down.
  void RequireNoLateValues() const {
    for (const std::size_t column : choice_.left_out) {
      if (table_.kind(column) != ColumnKind::kEmpty || table_.unnamed(column)) continue;
      if (!IsNumber(table_.Text(column))) continue;
      throw InputError(
          fmt::format("{}: the first number of a column that is empty above; list "
                      "the columns to use in {}",
                      table_.Where(column), ColumnsOption()));
    }
  }

  double WeightIn(std::size_t column) {
    const double weight = NumberIn(column);
    if (weight < 0) {
      throw InputError(fmt::format("{}: the weight {} is negative", table_.Where(column), weight));
    }
    return weight;
  }

  void AddRow() {
    RequireNoLateValues();
    const double y = choice_.response ? NumberIn(*choice_.response) : 0;
    const double weight = choice_.weights ? WeightIn(*choice_.weights) : 1;
    bool complete = !std::isnan(y) && !std::isnan(weight);
    for (std::size_t j = 0; j < choice_.predictors.size(); ++j) {
      const ColumnChoice::Column& column = choice_.predictors[j];
      if (!column.categorical) {
        row_[first_ + j] = NumberIn(column.index);
        complete &= !std::isnan(row_[first_ + j]);
      } else if (LacksLabel(column.index)) {
        ++missing_[column.index];
        complete = false;
      }
    }
    if (!complete) return dropped_.Add(table_.line());
    if (weight == 0) return weightless_.Add(table_.line());
    CodeLevels();
    for (DateColumn& dates : dates_) {
      const double day = dates.place ? row_[*dates.place] : y;
      if (day >= dates.earliest) continue;
      dates.earliest = day;
      dates.earliest_cell = table_.Text(dates.index);
    }

    CheckSize();
    data_.x.Append(row_);
    if (choice_.response) data_.y.push_back(y);
    if (choice_.weights) data_.weights.push_back(weight);
    data_.rows.push_back(static_cast<std::int32_t>(table_.row_number()));
  }

  void CodeLevels() {
    for (std::size_t j = 0; j < choice_.predictors.size(); ++j) {
      if (!choice_.predictors[j].categorical) continue;
      const std::string& label = table_.Label(choice_.predictors[j].index);
      const auto [level, added] = levels_[j].try_emplace(label, levels_[j].size());
      if (added && levels_[j].size() > 1) ++width_;
      row_[first_ + j] = static_cast<double>(level->second);
    }
  }

  void CheckSize() const {
    const auto check = [&](std::size_t count, std::size_t limit, std::string_view what) {
      if (count <= limit) return;
      throw InputError(fmt::format("{} is past the limit of {} {}", file_, limit, what));
    };
    check(table_.row_number(), limits_.rows, "rows");
    check(width_, limits_.columns, "columns in a fit, where each level of a category is one");
    check((data_.x.rows + 1) * width_, limits_.numbers, "numbers (rows times used columns)");
  }

  [[nodiscard]] std::string DescribeDropped() const {
    std::vector<std::string> counts;
    counts.reserve(missing_.size());
    for (const auto& [column, count] : missing_) {
      counts.push_back(fmt::format("{} in {}", count, QuoteCell(table_.names()[column])));
    }
    return fmt::format("{}: dropped {} of {} with an empty or NA cell ({}), first at line {}",
                       file_, Plural(dropped_.count, "row"), table_.row_number(),
                       Join(counts, ", "), dropped_.first_line);
  }

  void NoteLeftOut() {
    std::vector<std::string> reasons;
    for (const std::size_t column : choice_.left_out) {
      data_.left_out.push_back(table_.names()[column]);
      reasons.push_back(QuoteCell(table_.names()[column]) +
                        (table_.unnamed(column) ? " (no name)" : " (not numeric)"));
    }
    if (reasons.empty()) return;
    data_.warnings.push_back(fmt::format("{}: left out {}; see {} and {}", file_,
                                         Join(reasons, ", "), ColumnsOption(),
                                         spec_.Option("categorical")));
  }

  // So that an intercept is a value within the data, and not one in 1970.
  void CountDaysFromOrigins() {
    for (const DateColumn& dates : dates_) {
      for (std::size_t i = 0; i < data_.x.rows; ++i) {
        (dates.place ? data_.x(i, *dates.place) : data_.y[i]) -= dates.earliest;
      }
      data_.origins.emplace_back(table_.names()[dates.index], dates.earliest_cell);
    }
  }

  // Adds the names of a category's columns, and returns the column of each code.
  std::vector<std::size_t> PlaceLevels(const std::string& name, const Levels& codes,
                                       bool has_baseline) {
    std::vector<std::string> labels(codes.size());
    for (const auto& [label, code] : codes) labels[code] = label;
    std::vector<std::size_t> places(codes.size(), kBaseline);
    const std::string where = fmt::format("{}, column {}", file_, QuoteCell(name));
    for (const std::vector<std::size_t>& level : SortLevels(labels, spec_.format, where)) {
      if (std::exchange(has_baseline, false)) continue;
      for (const std::size_t code : level) places[code] = data_.names.size();
      data_.names.push_back(name + "=" + PrintableName(labels[level[0]]));
    }
    return places;
  }

  // Names the columns, and gives each level of a category a column of zeros and ones. Once the
  // columns sum to a constant, a category's first level is the baseline, without one.
  void ExpandColumns() {
    if (spec_.intercept) data_.names.emplace_back(kInterceptName);
    bool has_constant = spec_.intercept;
    std::vector<std::vector<std::size_t>> places(levels_.size());  // By predictor and code.
    for (std::size_t j = 0; j < levels_.size(); ++j) {
      const ColumnChoice::Column& column = choice_.predictors[j];
      if (column.categorical) {
        places[j] = PlaceLevels(column.name, levels_[j], has_constant);
        has_constant |= choice_.response.has_value();
      } else {
        places[j] = {data_.names.size()};
        data_.names.push_back(column.name);
      }
    }
    if (spec_.categorical.empty()) return;
    Matrix expanded(data_.x.rows, data_.names.size());
    for (std::size_t i = 0; i < expanded.rows; ++i) {
      if (spec_.intercept) expanded(i, 0) = 1;
      for (std::size_t j = 0; j < levels_.size(); ++j) {
        const double value = data_.x(i, first_ + j);
        const bool coded = choice_.predictors[j].categorical;
        const std::size_t place = places[j][coded ? static_cast<std::size_t>(value) : 0];
        if (place != kBaseline) expanded(i, place) = coded ? 1 : value;
      }
    }
    data_.x = std::move(expanded);
  }

  const std::string& file_;
  const FitSpec& spec_;
  FitDataLimits limits_;
  TableReader table_;
  ColumnChoice choice_;
  std::vector<Levels> levels_;  // By predictor.
  std::size_t first_;           // The place of the first predictor in row_.
  Vector row_;                  // With a code for each category.
  std::size_t width_;           // Of the matrix once categories are expanded.
  std::vector<DateColumn> dates_;
  FitData data_;
  Occurrences dropped_, weightless_;
  std::map<std::size_t, std::int64_t> missing_;  // By column.
};

}  // namespace

FitData ReadFitData(std::istream& input, const std::string& file, const FitSpec& spec,
                    const FitDataLimits& limits) {
  return FitDataBuilder(input, file, spec, limits).Read();
}

}  // namespace qdlab
