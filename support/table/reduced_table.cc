#include "qdlab/support/table/reduced_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <vector>

#include "qdlab/core/error.h"
#include "qdlab/support/table/table_reader.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// A cell like 1.234 or 1,234, whose decimal mark another column may have shown, gets a fourth
// decimal, after which it shows the mark itself. An empty one becomes NA, so that no row is blank.
std::string Unambiguous(std::string_view cell, double value) {
  if (cell.empty()) return "NA";
  const std::optional<double> point = ReadNumber(cell, '.');
  const std::optional<double> comma = ReadNumber(cell, ',');
  if (!point || !comma || point == comma) return std::string(cell);
  const std::string_view unit = UnitOf(cell);
  std::string text = fmt::format("{:.4f}{}", unit == "%" ? 100 * value : value, unit);
  if (value == comma) text[text.find('.')] = ',';
  return text;
}

std::string TableLine(const std::vector<std::string>& cells, char delimiter) {
  std::vector<std::string> fields;
  for (const std::string& cell : cells) {
    const bool plain = cell.find_first_of(",;|\t \n\"#%/") == std::string::npos &&
                       !(cell.empty() && delimiter == ' ');
    fields.push_back(plain ? cell : QuotedField(cell));
  }
  return Join(fields, {&delimiter, 1}) + '\n';
}

// With `spell_out`, cells leave nothing to what the other columns showed.
std::string WriteUsedColumns(std::string_view bytes, std::span<const TableUse> uses,
                             bool spell_out) {
  const TableFormat& format = uses[0].format;
  std::istringstream input{std::string(bytes)};
  TableReader table(input, uses[0].file, format);
  std::set<std::size_t> used;
  std::set<std::size_t> labels;  // Their text stays, even if another reader takes it for numbers.
  // If a column goes by its place, those before it must stay, though empty.
  bool by_place = !table.has_header();
  for (const TableUse& use : uses) {
    used.insert(use.values.begin(), use.values.end());
    labels.insert(use.labels.begin(), use.labels.end());
    for (const std::string& name : use.format.expected) {
      const std::optional<std::size_t> column = table.Find(name);
      if (column) used.insert(*column);
      by_place |= column && ParseNumber(name) && table.names()[*column] != name;
    }
  }
  used.insert(labels.begin(), labels.end());
  const std::size_t width = table.names().size();
  std::erase_if(used, [&](std::size_t j) { return j >= width; });
  if (used.size() == width) return std::string(bytes);
  by_place |= std::ranges::any_of(used, [&](std::size_t j) { return table.unnamed(j); });

  const auto line = [&](const auto& cell_of) {
    std::vector<std::string> cells;
    for (std::size_t j = 0; j < width; ++j) {
      if (used.contains(j) || by_place) cells.push_back(used.contains(j) ? cell_of(j) : "");
    }
    return TableLine(cells, table.delimiter());
  };
  // The options stay in force: a byte-order mark overrules `encoding`, and `skip` needs its lines.
  std::string text = format.encoding.empty() ? "" : "\uFEFF";
  text.append(format.skip, '\n');
  if (table.has_header()) {
    text += line([&](std::size_t j) { return table.unnamed(j) ? "" : table.names()[j]; });
  }
  while (table.Next()) {
    text += line([&](std::size_t j) {
      // Totals are recognized by the values that have been read.
      const auto value = labels.contains(j) ? std::nullopt : table.Value(j);
      return value && spell_out ? Unambiguous(table.Text(j), *value) : std::string(table.Text(j));
    });
  }
  return text;
}

}  // namespace

std::optional<std::string> ReduceTable(std::string_view bytes, std::span<const TableUse> uses) {
  for (const bool spell_out : {false, true}) {
    try {
      std::string reduced = WriteUsedColumns(bytes, uses, spell_out);
      const auto agrees = [&](const TableUse& use) { return use.reads_alike(reduced); };
      if (reduced == bytes || std::ranges::all_of(uses, agrees)) return reduced;
    } catch (const InputError&) {
      continue;  // Some reader cannot read this table, so it will not do.
    }
  }
  return std::nullopt;
}

}  // namespace qdlab
