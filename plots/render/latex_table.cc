#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "qdlab/plots/render/lettering.h"
#include "qdlab/plots/render/markup.h"
#include "qdlab/plots/render/table.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Lengths here are in eighths of the text's size, which is what TextWidth measures.
constexpr double kSizeOfMeasures = 8;
constexpr double kColumnGap = 7;
constexpr double kLeading = 1.2;        // The distance of lines, over the text's size.
constexpr double kBoldWidening = 1.15;  // Computer Modern's bold is this much wider.
// From 8 points on, the designs of Computer Modern are this much narrower than that for 7.
constexpr double kLargerDesigns = 0.94;
// The widths at which words are wrapped, tried in this order.
constexpr std::array kWordColumns = {260.0, 170.0, 120.0, 100.0, 85.0};
constexpr double kNarrowestHeading = 48;
constexpr int kMostLinesInCell = 12;
constexpr int kLinesOfRules = 2;  // The rules and their spaces are about this tall.

using Lines = std::vector<std::string>;
using ColumnList = std::vector<std::size_t>;

double WidthOf(const Lines& lines) {
  double width = 0;
  for (const std::string& line : lines) width = std::max(width, TextWidth(line, Face::kRoman));
  return width;
}

// As WrapText, but a word is broken only if it is wider than `most`.
Lines WrapWords(const std::string& text, double width, double most) {
  return WrapText(text, std::max(width, std::min(WidthOf(Split(PlainText(text), ' ')) + 1, most)),
                  kMostLinesInCell, Face::kRoman);
}

std::string Stacked(Lines lines, char alignment, char anchor, bool bold = false) {
  for (std::string& line : lines) {
    line = bold ? "\\textbf{\\boldmath " + LatexText(line) + "}" : LatexText(line);
  }
  if (lines.size() <= 1) return Join(lines, "");
  return fmt::format("\\begin{{tabular}}[{}]{{@{{}}{}@{{}}}}{}\\end{{tabular}}", anchor, alignment,
                     Join(lines, "\\\\"));
}

// A table with its cells broken into lines, at one size of text.
class TableSetting {
 public:
  TableSetting(const Table& table, double width, double size, double design, double word_column)
      : table_(table),
        size_(size),
        design_(design),
        room_(width * kSizeOfMeasures / size / design),
        columns_(table.columns.size()) {
    for (const std::size_t k : table.Shown()) {
      SetColumn(k, std::min(word_column, room_ / 2 - kColumnGap));
      (table.columns[k].key ? keys_ : others_).push_back(k);
    }
    // Too many keys leave no room beside them, and then only the first is repeated.
    while (keys_.size() > 1 &&
           std::ranges::any_of(others_, [&](std::size_t k) { return !Fits({k}); })) {
      others_.insert(others_.begin(), keys_.back());
      keys_.pop_back();
      ++lost_keys_;
    }
    DealColumns();
  }

  // Lower is better: first that every band repeats all keys, and then that there are few bands.
  [[nodiscard]] std::pair<std::size_t, std::size_t> Drawbacks() const {
    return {bands_.size() > 1 ? lost_keys_ : 0, bands_.size()};
  }

  [[nodiscard]] std::vector<std::string> Parts() const {
    std::vector<std::string> parts;
    for (const ColumnList& band : bands_) {
      const ColumnList columns = WithKeys(band);
      const std::vector<std::size_t> ends = PageEnds(columns);
      for (std::size_t k = 0; k < ends.size(); ++k) {
        parts.push_back(Tabular(columns, k == 0 ? 0 : ends[k - 1], ends[k]));
      }
    }
    return parts;
  }

 private:
  struct SetCells {
    Lines heading;
    std::vector<Lines> cells;
    double width = 0;
  };

  // Neighbouring columns under one heading.
  struct Spanned {
    std::string group;
    std::size_t first = 0;
    std::size_t count = 0;
    Lines heading = {};
    double width = 0;
  };

  void SetColumn(std::size_t k, double word_column) {
    const Table::Column& column = table_.columns[k];
    SetCells& set = columns_[k];
    for (const auto& row : table_.rows) {
      const Table::Entry& entry = row.at(k);
      const double widening = entry.bold ? kBoldWidening : 1;
      set.cells.push_back(column.numeric ? WrapWords(WithMinusSigns(entry.text),
                                                     room_ / 2 / widening - kColumnGap, room_ / 2)
                                         : WrapWords(entry.text, word_column, word_column));
      set.width = std::max(set.width, widening * WidthOf(set.cells.back()));
    }
    set.heading = WrapWords(column.title, std::max(set.width, kNarrowestHeading), word_column);
    set.width = std::max(set.width, WidthOf(set.heading));
  }

  [[nodiscard]] ColumnList WithKeys(const ColumnList& band) const {
    ColumnList columns = keys_;
    columns.insert(columns.end(), band.begin(), band.end());
    std::ranges::sort(columns);
    return columns;
  }

  [[nodiscard]] std::vector<Spanned> Spans(const ColumnList& columns) const {
    std::vector<Spanned> spans;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const std::string& group = table_.columns[columns[k]].group;
      if (spans.empty() || group.empty() || spans.back().group != group) {
        spans.push_back({.group = group, .first = k, .width = -kColumnGap});
      }
      ++spans.back().count;
      spans.back().width += columns_[columns[k]].width + kColumnGap;
    }
    for (Spanned& span : spans) {
      span.heading = WrapWords(span.group, std::max(span.width, kNarrowestHeading), room_ / 3);
      span.width = std::max(span.width, WidthOf(span.heading));
    }
    return spans;
  }

  [[nodiscard]] bool Fits(const ColumnList& band) const {
    double width = -kColumnGap;
    for (const Spanned& span : Spans(WithKeys(band))) width += span.width + kColumnGap;
    return width <= room_;
  }

  // Fills bands from left to right, with at most this many groups in each. A group stays whole if
  // it fits a band by itself.
  [[nodiscard]] std::vector<ColumnList> Bands(std::size_t most_groups) const {
    std::vector<ColumnList> bands(1);
    std::size_t groups = 0;
    const auto add = [&](const ColumnList& more) {
      ColumnList wider = bands.back();
      wider.insert(wider.end(), more.begin(), more.end());
      if (bands.back().empty() || (groups < most_groups && Fits(wider))) {
        bands.back() = wider;
        ++groups;
      } else {
        bands.push_back(more);
        groups = 1;
      }
    };
    for (const Spanned& span : Spans(others_)) {
      const auto own = std::span(others_).subspan(span.first, span.count);
      if (Fits({own.begin(), own.end()})) {
        add({own.begin(), own.end()});
      } else {
        for (const std::size_t k : own) add({k});
      }
    }
    return bands;
  }

  // The fewest bands, and of those the most even: 2 + 2 groups and not 3 + 1.
  void DealColumns() {
    bands_ = Bands(others_.size());
    for (std::size_t most = 1; most < others_.size() && bands_.size() > 1; ++most) {
      if (std::vector<ColumnList> even = Bands(most); even.size() == bands_.size()) {
        bands_ = std::move(even);
        return;
      }
    }
  }

  // The row at which each part of a band ends. The parts are about equally long.
  [[nodiscard]] std::vector<std::size_t> PageEnds(const ColumnList& columns) const {
    std::size_t headings = 0;
    std::size_t groups = 0;
    for (const std::size_t k : columns) headings = std::max(headings, columns_[k].heading.size());
    for (const Spanned& span : Spans(columns)) groups = std::max(groups, span.heading.size());
    const double page = std::max<double>(
        kMostLinesInCell, std::floor(kTallestExhibit / (kLeading * size_)) - kLinesOfRules -
                              static_cast<double>(headings + groups));
    Vector heights(table_.rows.size(), 1.0);
    double total = 0;
    for (std::size_t row = 0; row < heights.size(); ++row) {
      for (const std::size_t k : columns) {
        heights[row] = std::max(heights[row], static_cast<double>(columns_[k].cells[row].size()));
      }
      total += heights[row];
    }
    const double even = total / std::ceil(total / page);
    std::vector<std::size_t> ends;
    double used = 0;
    for (std::size_t row = 0; row < heights.size(); ++row) {
      if (used >= even || used + heights[row] > page) {
        ends.push_back(row);
        used = 0;
      }
      used += heights[row];
    }
    ends.push_back(heights.size());
    return ends;
  }

  [[nodiscard]] std::string GroupRow(const ColumnList& columns) const {
    std::vector<std::string> cells;
    std::string rules;
    for (const Spanned& span : Spans(columns)) {
      const bool last = span.first + span.count == columns.size();
      cells.push_back(span.group.empty()
                          ? ""
                          : fmt::format("\\multicolumn{{{}}}{{c{}}}{{{}}}", span.count,
                                        last ? "@{}" : "", Stacked(span.heading, 'c', 'b')));
      if (span.group.empty()) continue;
      rules += fmt::format("\\cmidrule({}){{{}-{}}}", last ? "l" : "lr", span.first + 1,
                           span.first + span.count);
    }
    return rules.empty() ? "" : Join(cells, " & ") + " \\\\\n" + rules + "\n";
  }

  [[nodiscard]] std::string Tabular(const ColumnList& columns, std::size_t first,
                                    std::size_t end) const {
    const auto alignment = [&](std::size_t k) { return table_.columns[k].numeric ? 'r' : 'l'; };
    std::string alignments;
    std::vector<std::string> cells;
    for (const std::size_t k : columns) {
      alignments += alignment(k);
      cells.push_back(Stacked(columns_[k].heading, alignment(k), 'b'));
    }
    std::string latex = fmt::format(
        "{{\\fontsize{{{:g}}}{{{:.3g}}}\\selectfont\\setlength{{\\tabcolsep}}{{{:.3g}pt}}%\n"
        "\\noindent\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\toprule\n{}{} \\\\\n\\midrule\n",
        size_, kLeading * size_, design_ * kColumnGap / 2 * size_ / kSizeOfMeasures, alignments,
        GroupRow(columns), Join(cells, " & "));
    for (std::size_t row = first; row < end; ++row) {
      cells.clear();
      for (const std::size_t k : columns) {
        cells.push_back(
            Stacked(columns_[k].cells[row], alignment(k), 't', table_.rows[row][k].bold));
      }
      latex += Join(cells, " & ") + " \\\\\n";
    }
    return latex + "\\bottomrule\n\\end{tabular}\\par}\n";
  }

  const Table& table_;
  double size_;
  double design_;  // The font's widths, over those that TextWidth gives.
  double room_;
  std::vector<SetCells> columns_;
  ColumnList keys_;
  std::size_t lost_keys_ = 0;
  ColumnList others_;
  std::vector<ColumnList> bands_;  // The columns that stand beside the keys in each part.
};

}  // namespace

std::vector<std::string> LatexParts(const Table& table, const Typography& typography) {
  const double width = typography.width > 0 ? typography.width : kPageWidth;
  std::vector<std::string> parts;
  std::pair<std::size_t, std::size_t> least;
  for (double size = typography.size;; size = std::ceil(size) - 1) {
    // Times is narrower, but a machine without it sets the table in Computer Modern.
    const double design = size < kSizeOfMeasures ? 1 : kLargerDesigns;
    for (const double word_column : kWordColumns) {
      const TableSetting setting(table, width, size, design, word_column);
      if (!parts.empty() && setting.Drawbacks() >= least) continue;
      least = setting.Drawbacks();
      parts = setting.Parts();
      if (least.second == 1) return parts;
    }
    if (size <= kSmallestText) return parts;
  }
}

}  // namespace qdlab
