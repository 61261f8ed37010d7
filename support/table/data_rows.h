#pragma once

#include <deque>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "qdlab/support/table/row_source.h"
#include "qdlab/support/table/summary_rows.h"

namespace qdlab {

// The rows of a table that are data, each as wide as the table. It sets aside the others that
// people put there: units under the header, the header again, totals, and notes at the foot.
class DataRows {
 public:
  // `input` must outlive it.
  DataRows(std::istream& input, const std::string& file, const TableFormat& format);

  [[nodiscard]] const RowSource& source() const { return source_; }
  // The number of rows that Next has given.
  [[nodiscard]] std::int64_t count() const { return rows_; }

  // False at the end of the file. Throws if the table has no such row at all.
  [[nodiscard]] bool Next(TableRow& row);
  // Tells it a number of the current row. Totals are checked against the columns that are told.
  void Tally(std::size_t column, double value);

  void AddWarnings(std::vector<std::string>& warnings) const;

 private:
  // A row that is set aside if nothing but such rows follow it.
  struct Suspect {
    TableRow row;
    std::optional<SummaryLabel> summary;  // Otherwise it is a note.
    std::string label;
  };
  // How many of a row's numbers are the statistic that its label names, and how many are not.
  struct Agreement {
    int right = 0;
    int wrong = 0;
    bool words = false;  // Stand where numbers belong.

    [[nodiscard]] bool full() const { return right > 0 && wrong == 0; }
  };

  [[nodiscard]] const std::vector<ColumnSample>& columns() const {
    return source_.layout().columns;
  }
  bool NextBelowHeader(TableRow& row);
  [[nodiscard]] bool RepeatsHeader(const Cells& cells) const;
  [[nodiscard]] bool IsUnits(const Cells& cells) const;
  [[nodiscard]] bool IsNote(const Cells& cells) const;
  [[nodiscard]] std::optional<Suspect> Suspicion(const TableRow& row) const;
  [[nodiscard]] Agreement Compare(const Cells& cells, Statistic statistic) const;
  void JudgeRun(Suspect first);
  void JudgeInside(Suspect& suspect);
  void JudgeAtFoot(std::vector<Suspect>& run);
  void SetAside(const Suspect& suspect);
  void FitWidth(TableRow& row);
  [[nodiscard]] std::ptrdiff_t ColumnsEndingInSums() const;
  void CheckEnd() const;

  std::string file_;
  OptionStyle style_;
  std::optional<bool> totals_;
  RowSource source_;
  std::deque<TableRow> kept_;  // Rows that were read ahead, and are data.
  std::vector<ColumnTally> tallies_;
  std::vector<std::int64_t> tallied_;               // By column: the last row that was.
  std::set<std::string, std::less<>> data_labels_;  // They look like a summary's, but label data.
  std::int64_t rows_ = 0;
  std::int64_t last_line_ = 0;
  Occurrences units_, headers_, summaries_, notes_, short_rows_, doubtful_;
};

}  // namespace qdlab
