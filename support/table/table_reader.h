#pragma once

#include <cstdint>
#include <iosfwd>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/support/table/cells.h"
#include "qdlab/support/table/column_sample.h"
#include "qdlab/support/table/data_rows.h"
#include "qdlab/support/table/table_format.h"

namespace qdlab {

// Reads a delimited text file as people save it (docs/tables.md), one row at a time and
// in bounded memory, but for the labels. Every fault in the file is an InputError that names the
// file and the line.
class TableReader {
 public:
  // Reads up to the first row. `input` must outlive the reader; `file` names it in messages.
  TableReader(std::istream& input, std::string file, const TableFormat& format = {});

  [[nodiscard]] char delimiter() const { return layout().delimiter; }
  [[nodiscard]] bool has_header() const { return layout().header; }
  // In UTF-8, like the cells. A column without a name is called column1, column2, ... by its place.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  // Whether the header leaves this column without a name, as programs do for row labels.
  [[nodiscard]] bool unnamed(std::size_t column) const;
  // What the column holds, as far as the first 1000 lines show.
  [[nodiscard]] ColumnKind kind(std::size_t column) const { return columns_[column].kind; }
  [[nodiscard]] bool numeric(std::size_t column) const {
    return kind(column) == ColumnKind::kNumber;
  }

  // The column with this name; failing that, in another letter case or with other word separators;
  // failing that, with this number, from 1. Throws if several fit equally well.
  [[nodiscard]] std::optional<std::size_t> Find(std::string_view name) const;
  // As Find, but throws if there is none.
  [[nodiscard]] std::size_t Require(std::string_view name) const;

  // Moves to the next row of data, past any units, totals and notes; false at the end of the file.
  // Throws if the table has no such row at all.
  [[nodiscard]] bool Next() { return rows_.Next(row_); }
  // The number of the current row among those, from 1.
  [[nodiscard]] std::int64_t row_number() const { return rows_.count(); }

  // The line of the file on which the current row begins, from 1.
  [[nodiscard]] std::int64_t line() const { return row_.line; }
  // A cell of the current row without its quotes and outer spaces, valid until Next.
  [[nodiscard]] std::string_view Text(std::size_t column) const { return row_.cells[column]; }
  // The cell as the name of a level or a key. Spellings that Unicode holds equal are one label.
  // Those that differ in letter case or a last full stop are two, with a warning, unless the format
  // says otherwise.
  [[nodiscard]] const std::string& Label(std::size_t column);
  // The cell as a number, which may be infinite; NaN if it is missing; nothing for other text.
  // 32% is 0.32. Throws if its decimal mark is in doubt, or its unit is not that of the column.
  [[nodiscard]] std::optional<double> Number(std::size_t column);
  // As Number, but in a column of dates the days since 1970-01-01, and in one of booleans 1 or 0.
  // Throws if the order of day and month is in doubt.
  [[nodiscard]] std::optional<double> Value(std::size_t column);
  // "data.csv, line 7 (row 6), column 'x'", to begin a message about a cell of the current row.
  [[nodiscard]] std::string Where(std::size_t column) const;

  // What the reader has passed over or assumed so far, for the user to see.
  [[nodiscard]] std::vector<std::string> Warnings() const;

 private:
  // What the cells of a column have shown so far.
  struct Column {
    ColumnKind kind = ColumnKind::kText;
    char mark = 0;  // The decimal mark; 0 until a cell shows it.
    // That of the first number; later, of the first that has one.
    std::optional<std::string_view> unit;
    std::map<std::string, std::string, std::less<>> label_of_cell;
    std::map<std::string, std::string> first_label_of_kind;
    bool warned_of_labels = false;
  };

  [[nodiscard]] const TableLayout& layout() const { return rows_.source().layout(); }
  [[nodiscard]] std::string Option(std::string_view key) const {
    return OptionName(format_.style, key);
  }
  [[nodiscard]] char LikelyMark(std::size_t column, char written) const;
  char SettleMark(std::size_t column);
  void RequireOneUnit(std::size_t column);
  [[nodiscard]] std::optional<double> Date(std::size_t column) const;

  std::string file_;
  TableFormat format_;
  DataRows rows_;
  std::vector<std::string> names_;
  std::vector<Column> columns_;
  std::vector<std::string> warnings_;
  TableRow row_;
};

}  // namespace qdlab
