#include "qdlab/support/table/data_rows.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/support/table/cells.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Under the header there may be a row of units, and one of types or descriptions.
constexpr std::int64_t kMostUnitRows = 2;
// More summaries and notes than this, one after another, are no foot of a table.
constexpr std::size_t kLongestFoot = 100;

std::string DescribeDelimiter(char delimiter) {
  if (delimiter == ' ') return "spaces";
  return delimiter == '\t' ? "tabs" : fmt::format("'{}'", delimiter);
}

}  // namespace

DataRows::DataRows(std::istream& input, const std::string& file, const TableFormat& format)
    : file_(file),
      style_(format.style),
      totals_(format.totals),
      source_(input, file, format),
      tallies_(columns().size()),
      tallied_(columns().size()) {}

void DataRows::Tally(std::size_t column, double value) {
  if (std::exchange(tallied_[column], rows_) != rows_) tallies_[column].Add(value);
}

bool DataRows::Next(TableRow& row) {
  bool found = false;
  while (!found && kept_.empty()) {
    if (!NextBelowHeader(row)) {
      CheckEnd();
      return false;
    }
    std::optional<Suspect> suspect = Suspicion(row);
    found = !suspect;
    if (suspect) JudgeRun(std::move(*suspect));
  }
  if (!found) {
    row = std::move(kept_.front());
    kept_.pop_front();
  }
  FitWidth(row);
  ++rows_;
  last_line_ = row.line;
  return true;
}

bool DataRows::NextBelowHeader(TableRow& row) {
  while (source_.Next(row)) {
    if (!source_.layout().header) return true;
    if (RepeatsHeader(row.cells)) {
      headers_.Add(row.line);
    } else if (rows_ == 0 && units_.count < kMostUnitRows && IsUnits(row.cells)) {
      units_.Add(row.line);
    } else {
      return true;
    }
  }
  return false;
}

// As in files that were joined.
bool DataRows::RepeatsHeader(const Cells& cells) const {
  if (cells.size() < columns().size()) return false;
  bool words_over_numbers = false;
  for (std::size_t j = 0; j < columns().size(); ++j) {
    if (cells[j] != columns()[j].name) return false;
    words_over_numbers |= columns()[j].numeric() && IsWords(cells[j]);
  }
  return words_over_numbers;
}

bool DataRows::IsUnits(const Cells& cells) const {
  bool words = false;
  for (std::size_t j = 0; j < cells.size(); ++j) {
    if (j < columns().size() && !columns()[j].numeric()) continue;
    // "12 kg" is a value, however it is to be read.
    if (IsNumber(cells[j]) ||
        (cells[j].size() > 1 && IsDecimalDigit(cells[j][0]) && cells[j][1] != '/'))
      return false;
    words |= IsWords(cells[j]);
  }
  return words;
}

// Such as "Source: survey of 2020": text from the first cell on, in a row that cannot be data.
bool DataRows::IsNote(const Cells& cells) const {
  const std::size_t width = FilledWidth(cells);
  if (width > 1 && width == columns().size()) return false;
  if (cells[0].find_first_of(" :") == std::string::npos) return false;
  if (!std::ranges::all_of(std::span(cells).first(width), IsWords)) return false;
  // A row that is split at other marks than the rest has few letters.
  const auto letters =
      std::ranges::count_if(cells[0], [](char c) { return static_cast<unsigned char>(c) >= 'A'; });
  return 2 * letters >= std::ssize(cells[0]) &&
         std::ranges::any_of(columns(), &ColumnSample::numeric);
}

// A summary has its label in the first cell that is not empty, or in the first column of text.
std::optional<DataRows::Suspect> DataRows::Suspicion(const TableRow& row) const {
  const Cells& cells = row.cells;
  const std::size_t width = std::min(cells.size(), columns().size());
  bool leading = true;
  for (std::size_t j = 0; j < width && totals_ != false && rows_ > 0; ++j) {
    const bool text = !columns()[j].numeric();
    if (!leading && !text) continue;
    const std::string_view cell = cells[j];
    if (cell.empty()) {
      if (j > 0 || !text || Compare(cells, Statistic::kSum).right < 2) continue;
      return Suspect{row, SummaryLabel(), ""};
    }
    if (!IsDecimalDigit(cell[0]) && (text || !IsNumber(cell)) && !data_labels_.contains(cell)) {
      if (const std::optional<SummaryLabel> label = ReadSummaryLabel(cell)) {
        return Suspect{row, label, std::string(cell)};
      }
    }
    if (text) break;
    leading = false;
  }
  if (IsNote(cells)) return Suspect{row};
  return std::nullopt;
}

DataRows::Agreement DataRows::Compare(const Cells& cells, Statistic statistic) const {
  Agreement agreement;
  for (std::size_t j = 0; j < std::min(cells.size(), columns().size()); ++j) {
    if (!columns()[j].numeric() || IsMissing(cells[j])) continue;
    if (!IsNumber(cells[j])) {
      agreement.words = true;
    } else if (tallies_[j].count() > 0) {
      const bool right = std::ranges::any_of(std::string_view(".,"), [&](char decimal) {
        return tallies_[j].Confirms(statistic, ReadNumber(cells[j], decimal).value_or(kNan),
                                    cells[j]);
      });
      ++(right ? agreement.right : agreement.wrong);
    }
  }
  return agreement;
}

// Reads on to the first row that is plainly data, or to the end of the file.
void DataRows::JudgeRun(Suspect first) {
  std::vector<Suspect> run;
  run.push_back(std::move(first));
  TableRow row;
  while (NextBelowHeader(row)) {
    std::optional<Suspect> suspect = Suspicion(row);
    if (suspect && run.size() < kLongestFoot) {
      run.push_back(std::move(*suspect));
      continue;
    }
    for (Suspect& inside : run) JudgeInside(inside);
    kept_.push_back(std::move(row));
    return;
  }
  JudgeAtFoot(run);
}

void DataRows::SetAside(const Suspect& suspect) {
  (suspect.summary ? summaries_ : notes_).Add(suspect.row.line, suspect.label);
}

// Among the rows, only a subtotal whose numbers bear it out is set aside.
void DataRows::JudgeInside(Suspect& suspect) {
  if (suspect.summary) {
    const SummaryLabel& label = *suspect.summary;
    const Agreement agreement = Compare(suspect.row.cells, label.statistic);
    if ((label.statistic == Statistic::kSum && agreement.full()) ||
        (label.sure && (totals_ == true || agreement.words))) {
      for (ColumnTally& tally : tallies_) tally.BeginSection();
      return SetAside(suspect);
    }
    if (label.sure) doubtful_.Add(suspect.row.line, suspect.label);
    // Only a few are kept, since there may be as many labels as rows.
    if (data_labels_.size() < kLongestFoot) data_labels_.insert(suspect.label);
  }
  kept_.push_back(std::move(suspect.row));
}

// The first summary that its numbers bear out begins the foot, and all below it belong there.
void DataRows::JudgeAtFoot(std::vector<Suspect>& run) {
  const auto is_evident = [&](const Suspect& suspect) {
    if (!suspect.summary) return false;
    const Agreement agreement = Compare(suspect.row.cells, suspect.summary->statistic);
    return totals_ == true || agreement.words || agreement.full() ||
           (suspect.summary->sure && (agreement.right > 0 || agreement.wrong == 0));
  };
  const auto foot = std::ranges::find_if(run, is_evident);
  for (auto suspect = run.begin(); suspect != run.end(); ++suspect) {
    if (!suspect->summary || suspect >= foot || (suspect->summary->sure && foot != run.end())) {
      SetAside(*suspect);
    } else if (suspect->summary->sure) {
      throw InputError(fmt::format(
          "{}, line {}: the row {} may sum up the table, but its numbers do not bear that out; "
          "set it aside with {}, or keep it with {}",
          file_, suspect->row.line, QuoteCell(suspect->label), OptionName(style_, "totals", "yes"),
          OptionName(style_, "totals", "no")));
    } else {
      kept_.push_back(std::move(suspect->row));
    }
  }
}

// Programs and people leave out the empty cells at the end of a row.
void DataRows::FitWidth(TableRow& row) {
  Cells& cells = row.cells;
  const std::size_t wanted = columns().size();
  const std::size_t width = std::max(FilledWidth(cells), std::min(cells.size(), wanted));
  if (width == wanted) return;
  const TableLayout& layout = source_.layout();
  // Between spaces, a cell that is left out may have been anywhere.
  bool fits = width < wanted && (width > 1 || IsNumber(cells[0]));
  for (std::size_t j = 0; j < wanted && fits; ++j) {
    if (columns()[j].numeric()) fits = j < width ? !IsWords(cells[j]) : layout.delimiter != ' ';
  }
  if (fits) {
    short_rows_.Add(row.line);
    return cells.resize(wanted);
  }
  const bool commas = width > wanted && layout.delimiter == ',';
  throw InputError(fmt::format(
      "{}, line {}: {} has {} where the {} has {}, split at {} (see {} and {}){}", file_, row.line,
      QuoteCell(row.text), Plural(static_cast<std::int64_t>(width), "cell"),
      layout.header ? "header" : "table", wanted, DescribeDelimiter(layout.delimiter),
      OptionName(style_, "delimiter"), OptionName(style_, "skip"),
      commas ? "; a cell that holds a comma needs quotes" : ""));
}

// The number of columns with numbers, if the last row holds the sum of each; otherwise 0.
std::ptrdiff_t DataRows::ColumnsEndingInSums() const {
  const auto told = std::ranges::count_if(tallies_, [](const auto& t) { return t.count() > 0; });
  const bool sums = std::ranges::count_if(tallies_, &ColumnTally::EndsWithItsSum) == told;
  return sums && totals_ != false ? told : 0;
}

void DataRows::CheckEnd() const {
  if (rows_ == 0) throw InputError(file_ + " has no rows of data");
  // In one column alone it may well be chance, as it is for 1, 2, 3, 6.
  if (ColumnsEndingInSums() < 2) return;
  throw InputError(fmt::format(
      "{}, line {}: the row holds the sums of the rows above; remove it if it is a total, or keep "
      "it with {}",
      file_, last_line_, OptionName(style_, "totals", "no")));
}

void DataRows::AddWarnings(std::vector<std::string>& warnings) const {
  const auto warn = [&](const Occurrences& found, std::string_view note) {
    if (found.count == 0) return;
    const std::string more = found.count > 1 ? fmt::format(" and {} more", found.count - 1) : "";
    warnings.push_back(fmt::format("{}, line {}{}: {}", file_, found.first_line, more, note));
  };
  if (const std::int64_t count = source_.comments().count; count > 0) {
    warnings.push_back(
        fmt::format("{}: passed over {} among the rows", file_, Plural(count, "comment line")));
  }
  warn(units_, "set aside as a row of units, since it has words above the numbers");
  warn(headers_, "set aside as a repeat of the header");
  warn(source_.stray_quotes(), "a stray quote is read as plain text");
  warn(short_rows_, "fewer cells than the table has columns; the last ones are taken as empty");
  warn(summaries_, fmt::format("set aside as a summary of the rows above ({}); {} keeps it",
                               summaries_.first_label.empty() ? "their sums"
                                                              : QuoteCell(summaries_.first_label),
                               OptionName(style_, "totals", "no")));
  warn(doubtful_,
       fmt::format(
           "{} is read as data, since its numbers do not sum up the rows above; {} sets it aside",
           QuoteCell(doubtful_.first_label), OptionName(style_, "totals", "yes")));
  warn(notes_, "set aside as a note under the table");
  if (ColumnsEndingInSums() > 0) {
    warn({1, last_line_},
         "read as data, but it holds the sums of the rows above; remove it if it is a total");
  }
}

}  // namespace qdlab
