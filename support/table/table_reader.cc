#include "qdlab/support/table/table_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/core/kernels.h"
#include "qdlab/support/table/column_name.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

constexpr std::size_t kMaxTableColumns = 20'000;

char OtherMark(char decimal) { return decimal == '.' ? ',' : '.'; }

// The one decimal mark that the flags allow; 0 if they allow both or none.
char OnlyMark(bool point, bool comma) {
  if (point == comma) return 0;
  return point ? '.' : ',';
}

}  // namespace

TableReader::TableReader(std::istream& input, std::string file, const TableFormat& format)
    : file_(std::move(file)), format_(format), rows_(input, file_, format) {
  const std::vector<ColumnSample>& samples = layout().columns;
  if (samples.empty()) throw InputError(fmt::format("{} holds no table", file_));
  if (samples.size() > kMaxTableColumns) {
    throw InputError(
        fmt::format("{} has {} columns; the limit is {}", file_, samples.size(), kMaxTableColumns));
  }
  for (const ColumnSample& sample : samples) {
    names_.push_back(sample.name.empty() ? fmt::format("column{}", names_.size() + 1)
                                         : sample.name);
    // In a column with both marks, the first cell decides and a later one is reported.
    columns_.push_back(
        {sample.kind(), format.decimal.value_or(OnlyMark(sample.point, sample.comma))});
  }
  const std::int64_t first_line = rows_.source().lines() + (has_header() ? 0 : 1);
  if (layout().titles > 0) {
    warnings_.push_back(fmt::format("{}: passed over {} of text above line {}", file_,
                                    Plural(layout().titles, "line"), first_line));
  }
  if (!has_header() && !format.header) {
    warnings_.push_back(fmt::format(
        "{}: found no header, so line {} is data and columns go by number; {} changes that", file_,
        first_line, Option("header")));
  }
}

// The decimal mark of a column that has only cells like 1.234 and whole numbers, in a table whose
// other columns show none; 0 if it is in doubt.
char TableReader::LikelyMark(std::size_t column, char written) const {
  const ColumnSample& sample = layout().columns[column];
  // Sums of money seldom have three decimals, and where $1,200 is written it means 1200.
  if (const std::string_view unit = UnitOf(Text(column)); !unit.empty() && unit != "%") {
    return written == ',' && (unit == "$" || unit == "£") ? '.' : '\0';
  }
  // Semicolons go with decimal commas, but 850 beside 1,610 looks more like thousands.
  if (layout().delimiter == ';') return sample.whole ? '\0' : written;
  if (written == ',') return 0;
  // So does 950 beside 1.200: a program that writes the zeros of 1.200 would write 950.000. Commas
  // between the cells speak for a decimal point, so there it takes both signs.
  const bool thousands = layout().delimiter == ','
                             ? sample.hundreds && sample.padded
                             : sample.hundreds || (sample.whole && sample.padded);
  return thousands ? '\0' : '.';
}

// Decides for a cell like 1,234 or 1.234, where no other cell of the column has shown the mark.
char TableReader::SettleMark(std::size_t column) {
  const std::string_view cell = Text(column);
  const char written = cell.find('.') == std::string_view::npos ? ',' : '.';
  const auto used = [&](char mark) {
    return std::ranges::count(columns_, mark, &Column::mark) > 0;
  };
  char mark = OnlyMark(used('.'), used(','));
  if (mark == written) return mark;
  if (mark == 0) {
    mark = LikelyMark(column, written);
    const ColumnSample& sample = layout().columns[column];
    const bool plain =
        layout().delimiter == ',' ? !sample.hundreds : layout().delimiter != ';' && !sample.whole;
    if (mark == '.' && plain) return mark;
  }
  if (mark == 0) {
    throw InputError(fmt::format(
        "{}: {} may have a decimal mark or a mark for thousands; settle it with {} or {}",
        Where(column), QuoteCell(cell), OptionName(format_.style, "decimal", "point"),
        OptionName(format_.style, "decimal", "comma")));
  }
  warnings_.push_back(fmt::format("{}: {} is read as {}; {} changes that", Where(column),
                                  QuoteCell(cell), ReadNumber(cell, mark).value_or(kNan),
                                  Option("decimal")));
  return mark;
}

// The date in the order that was given, or else in those that suit most of the column.
std::optional<double> TableReader::Date(std::size_t column) const {
  const std::string_view cell = Text(column);
  const DateReadings readings = ReadDate(cell);
  if (format_.dates) return readings[*format_.dates];
  const auto& suited = layout().columns[column].dates;
  const auto best = static_cast<std::size_t>(std::ranges::max_element(suited) - suited.begin());
  // Those who write 01.02.2024 put the day first.
  if (best == kDayFirst && cell.substr(0, 3).find('.') != std::string_view::npos)
    return readings[best];
  for (std::size_t order = best + 1; order < suited.size(); ++order) {
    if (suited[order] < suited[best] || readings[order] == readings[best]) continue;
    throw InputError(fmt::format(
        "{}: the order of day, month and year in {} is in doubt; settle it with {} or {}",
        Where(column), QuoteCell(cell), OptionName(format_.style, "dates", kDateOrders[best]),
        OptionName(format_.style, "dates", kDateOrders[order])));
  }
  return readings[best];
}

bool TableReader::unnamed(std::size_t column) const {
  return layout().header && layout().columns[column].name.empty();
}

std::optional<std::size_t> TableReader::Find(std::string_view name) const {
  name = TrimCell(name);
  for (const auto key : {PrintableName, FoldName, LooseName}) {
    const std::string wanted = key(name);
    std::optional<std::size_t> found;
    for (std::size_t j = 0; j < names().size() && !wanted.empty(); ++j) {
      if (key(names()[j]) != wanted) continue;
      if (found) {
        throw InputError(fmt::format("{}: {} names both column {} and column {}; give its number",
                                     file_, QuoteCell(name), *found + 1, j + 1));
      }
      found = j;
    }
    if (found) return found;
  }
  std::size_t place = 0;
  const char* const last = name.data() + name.size();
  if (std::from_chars(name.data(), last, place).ptr != last) return std::nullopt;
  return place >= 1 && place <= names().size() ? std::optional(place - 1) : std::nullopt;
}

std::size_t TableReader::Require(std::string_view name) const {
  if (const std::optional<std::size_t> column = Find(name)) return *column;
  if (!layout().header) {
    throw InputError(
        fmt::format("{} has no column {}: found no header (see {} and {}), so give "
                    "a column's number, from 1 to {}",
                    file_, QuoteCell(name), Option("header"), Option("delimiter"), names_.size()));
  }
  constexpr std::size_t kListed = 12;
  std::string list;
  for (std::size_t j = 0; j < std::min(kListed, names_.size()); ++j) {
    list += (j == 0 ? "" : ", ") + QuoteCell(names_[j]);
  }
  std::string unknown = UnknownName("column", PrintableName(name), names_);
  if (!unknown.ends_with('?')) unknown += '.';
  throw InputError(fmt::format("{}: {} The columns are {}{}", file_, unknown, list,
                               names_.size() > kListed ? ", ..." : ""));
}

const std::string& TableReader::Label(std::size_t column) {
  const std::string_view cell = Text(column);
  Column& seen = columns_[column];
  if (const auto known = seen.label_of_cell.find(cell); known != seen.label_of_cell.end())
    return known->second;
  if (cell == kDittoMark) {
    throw InputError(Where(column) + ": a lone quote may mean 'as above'; write the label out");
  }
  std::string label = ComposedName(cell);
  const std::string& first =
      seen.first_label_of_kind.try_emplace(LabelKind(cell), label).first->second;
  if (format_.ignore_case == true) label = first;
  if (!format_.ignore_case && first != label && !std::exchange(seen.warned_of_labels, true)) {
    warnings_.push_back(fmt::format("{}: {} and {} count as different labels; {} makes them one",
                                    Where(column), QuoteCell(first), QuoteCell(label),
                                    OptionName(format_.style, "case", "ignore")));
  }
  return seen.label_of_cell.emplace(cell, std::move(label)).first->second;
}

// A sum may lack its currency, but 15 beside 32% may be either 15 or 0.15.
void TableReader::RequireOneUnit(std::size_t column) {
  const std::string_view unit = UnitOf(Text(column));
  std::optional<std::string_view>& known = columns_[column].unit;
  if (known == unit) return;
  if (known && (known == "%" || unit == "%" || (!known->empty() && !unit.empty()))) {
    throw InputError(fmt::format("{}: {} stands below numbers {}; give the column one unit",
                                 Where(column), QuoteCell(Text(column)),
                                 known->empty() ? "without a unit" : "in " + QuoteCell(*known)));
  }
  if (!known || known->empty()) known = unit;
}

std::optional<double> TableReader::Number(std::size_t column) {
  const std::string_view cell = Text(column);
  char& mark = columns_[column].mark;
  if (mark == 0 && cell.find_first_of(".,") != std::string_view::npos) {
    const bool point = ReadNumber(cell, '.').has_value();
    const bool comma = ReadNumber(cell, ',').has_value();
    mark = point && comma ? SettleMark(column) : OnlyMark(point, comma);
  }
  if (const std::optional<double> value = ReadNumber(cell, mark == 0 ? '.' : mark)) {
    if (*value != 0) RequireOneUnit(column);
    rows_.Tally(column, *value);
    return value;
  }
  if (IsMissing(cell)) return kNan;
  if (mark != 0 && ReadNumber(cell, OtherMark(mark))) {
    throw InputError(
        fmt::format("{}: {} is not a number with the column's decimal mark '{}' (see {})",
                    Where(column), QuoteCell(cell), mark, Option("decimal")));
  }
  return std::nullopt;
}

std::optional<double> TableReader::Value(std::size_t column) {
  const ColumnKind holds = kind(column);
  if (holds != ColumnKind::kDate && holds != ColumnKind::kBoolean) return Number(column);
  if (IsMissing(Text(column))) return kNan;
  if (holds == ColumnKind::kDate) return Date(column);
  return ReadBoolean(Text(column));
}

std::string TableReader::Where(std::size_t column) const {
  return fmt::format("{}, line {} (row {}), column {}", file_, line(), row_number(),
                     QuoteCell(names()[column]));
}

std::vector<std::string> TableReader::Warnings() const {
  std::vector<std::string> warnings = warnings_;
  rows_.AddWarnings(warnings);
  return warnings;
}

}  // namespace qdlab
