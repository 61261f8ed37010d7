#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/analysis/statistics.h"
#include "qdlab/plots/render/typography.h"

// A table for readers, in Markdown, HTML and LaTeX, and for programs, in CSV.
// Any text is safe.

namespace qdlab {

struct Table {
  // A column that reads "12 [10, 15]" is three fields in CSV.
  struct Column {
    std::string title;  // If empty, the column is in the CSV form only.
    std::vector<std::string> fields;
    bool numeric = true;
    std::string group = {};  // A heading over neighbouring columns, such as a method's name.
    bool key = false;        // It names the row, so each part of a split table repeats it.
  };
  struct Entry {
    std::string text;
    std::string csv;  // Its fields, quoted and with commas between them.
    bool bold = false;
  };

  std::vector<Column> columns;
  std::vector<std::vector<Entry>> rows = {};

  // The columns that readers see.
  [[nodiscard]] std::vector<std::size_t> Shown() const;
};

// Numbers as readers want them: three digits, but whole numbers in full; a dash for NaN.
[[nodiscard]] std::string Rounded(double value);
// A value of the objective, to seven digits, since minima differ only in the later ones.
[[nodiscard]] std::string Precise(double value);
// Never rounds to 0% or 100%.
[[nodiscard]] std::string Percent(double share);

[[nodiscard]] Table::Column KeyColumn(const std::string& name);
[[nodiscard]] Table::Entry TextEntry(const std::string& text);
[[nodiscard]] Table::Entry NumberEntry(double value);
[[nodiscard]] Table::Entry CountsEntry(const std::vector<std::int64_t>& counts);  // "3 / 5".
// "value [low, high]", or the value alone if it has no interval.
[[nodiscard]] Table::Entry EstimateEntry(const Estimate& estimate,
                                         std::string (*format)(double) = Rounded);

[[nodiscard]] std::string AsCsv(const Table& table);
[[nodiscard]] std::string AsMarkdown(const Table& table);
[[nodiscard]] std::string AsHtml(const Table& table, std::size_t most_rows);

// The table as `tabular` environments that each fit the width and a page, and need only booktabs.
// A wide table has its words wrapped, then its text made smaller, down to kSmallestText, and then
// its columns dealt out to several parts. A long one is cut between rows. (The package longtable
// could not do that in a two-column document.)
[[nodiscard]] std::vector<std::string> LatexParts(const Table& table, const Typography& typography);

}  // namespace qdlab
