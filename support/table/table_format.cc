#include "qdlab/support/table/table_format.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "qdlab/core/error.h"
#include "qdlab/support/table/cells.h"
#include "qdlab/support/table/dates.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

[[noreturn]] void RefuseOption(OptionStyle style, std::string_view key, std::string_view rule,
                               std::string_view value) {
  throw InputError(
      fmt::format("{} must be {}; got {}", OptionName(style, key), rule, QuoteCell(value)));
}

}  // namespace

std::string OptionName(OptionStyle style, std::string_view key) {
  if (style == OptionStyle::kKey) return fmt::format("'{}'", key);
  if (style == OptionStyle::kString) return OptionName(style, key, "...");
  std::string flag = fmt::format("--{}", key);
  std::replace(flag.begin(), flag.end(), '_', '-');
  return flag;
}

std::string OptionName(OptionStyle style, std::string_view key, std::string_view value) {
  if (style == OptionStyle::kKey) return fmt::format("{} = \"{}\"", key, value);
  if (style == OptionStyle::kString) return fmt::format("\"{}={}\"", key, value);
  return fmt::format("{} {}", OptionName(style, key), value);
}

std::size_t ChooseWord(OptionStyle style, std::string_view key, std::string_view value,
                       std::initializer_list<std::string_view> words) {
  const auto* const found = std::ranges::find(words, value);
  if (found != words.end()) return found - words.begin();
  const auto* const last = words.end() - 1;
  RefuseOption(style, key, fmt::format("{} or {}", fmt::join(words.begin(), last, ", "), *last),
               value);
}

bool SaysYes(OptionStyle style, std::string_view key, std::string_view value) {
  return value == "true" || (value != "false" && ChooseWord(style, key, value, {"yes", "no"}) == 0);
}

void SetTableOption(TableFormat& format, std::string_view key, std::string_view value) {
  // A mark goes by its name or by itself.
  const auto mark = [&](std::string_view marks, std::initializer_list<std::string_view> names) {
    const bool itself = value.size() == 1 && marks.find(value) != std::string_view::npos;
    return itself ? value[0] : marks[ChooseWord(format.style, key, value, names)];
  };
  if (key == "delimiter") {
    format.delimiter =
        value == "\\t" ? '\t' : mark(",;\t |", {"comma", "semicolon", "tab", "space", "bar"});
  } else if (key == "decimal") {
    format.decimal = mark(".,", {"point", "comma"});
  } else if (key == "header" || key == "totals") {
    (key == "header" ? format.header : format.totals) = SaysYes(format.style, key, value);
  } else if (key == "case") {
    format.ignore_case = ChooseWord(format.style, key, value, {"ignore", "match"}) == 0;
  } else if (key == "encoding") {
    format.encoding = value;
  } else if (key == "dates") {
    format.dates =
        ChooseWord(format.style, key, value, {kDateOrders[0], kDateOrders[1], kDateOrders[2]});
  } else if (key == "skip") {
    constexpr double kMostLines = 1e15;  // A double holds every whole number up to here.
    const double skip = ParseNumber(value).value_or(-1);
    if (!(skip >= 0 && skip <= kMostLines && skip == std::floor(skip))) {
      RefuseOption(format.style, key, "a number of lines", value);
    }
    format.skip = static_cast<std::int64_t>(skip);
  } else {
    throw InputError(UnknownName("option", key, {kTableOptions.begin(), kTableOptions.end()}));
  }
}

}  // namespace qdlab
