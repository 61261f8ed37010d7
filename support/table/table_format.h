#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace qdlab {

// How the user gives options, and so how a message must name them: as flags on the command line,
// as keys in a suite file, or as strings in a model's `table` statement.
enum class OptionStyle { kFlag, kKey, kString };

// For the key censor_at: --censor-at, 'censor_at' or "censor_at=...".
[[nodiscard]] std::string OptionName(OptionStyle style, std::string_view key);
// With a value that is a word: --decimal comma, decimal = "comma" or "decimal=comma".
[[nodiscard]] std::string OptionName(OptionStyle style, std::string_view key,
                                     std::string_view value);

// The place of an option's value among the words that it takes. Throws InputError for any other.
[[nodiscard]] std::size_t ChooseWord(OptionStyle style, std::string_view key,
                                     std::string_view value,
                                     std::initializer_list<std::string_view> words);
// The same for yes and no, which may also be written true and false.
[[nodiscard]] bool SaysYes(OptionStyle style, std::string_view key, std::string_view value);

// What the caller knows about a table's form. The reader works out whatever is left empty.
struct TableFormat {
  std::optional<char> delimiter;  // ' ' stands for any run of spaces and tabs.
  std::optional<char> decimal;    // '.' or ','.
  std::optional<bool> header;
  std::int64_t skip = 0;  // Lines to pass over at the top.
  // Columns that the caller will ask for. They tell the header from the titles above it.
  std::vector<std::string> expected;
  OptionStyle style = OptionStyle::kFlag;
  // Whether rows with a label such as "Total" are summaries. If empty, their numbers decide.
  std::optional<bool> totals;
  std::optional<bool> ignore_case;   // Of labels. If empty it counts, with a warning.
  std::string encoding;              // For a file that is not UTF-8 and has no byte-order mark.
  std::optional<std::size_t> dates;  // The order of their parts, as a place in kDateOrders.
};

// The options by which users give a TableFormat.
inline constexpr std::array<std::string_view, 8> kTableOptions = {
    "delimiter", "decimal", "header", "skip", "totals", "case", "encoding", "dates"};

// Sets one of them from its text. Throws InputError for another key or a bad value.
void SetTableOption(TableFormat& format, std::string_view key, std::string_view value);

}  // namespace qdlab
