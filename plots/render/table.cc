#include "qdlab/plots/render/table.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "qdlab/plots/render/prose.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Whole numbers below this are written in full.
constexpr double kLargestWrittenOut = 1e7;

// With a short exponent, as in 1e-5.
std::string WithDigits(double value, int digits) {
  if (std::isnan(value)) return "–";
  if (std::isinf(value)) return value > 0 ? "∞" : "−∞";
  std::string text = fmt::format("{:.{}g}", value + 0.0, digits);
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos) return text;
  return fmt::format("{}e{}", text.substr(0, mark), std::stoi(text.substr(mark + 1)));
}

std::string HtmlCell(const char* tag, const Table::Column& column, const Table::Entry& entry) {
  const std::string text = LabelIn(Language::kHtml, entry.text);
  return fmt::format("<{0}{1}>{2}</{0}>", tag,
                     column.numeric ? ""
                     : column.key   ? " class=\"key\""
                                    : " class=\"text\"",
                     entry.bold ? "<strong>" + text + "</strong>" : text);
}

std::string HtmlGroups(const Table& table, const std::vector<std::size_t>& shown) {
  std::string html;
  bool any = false;
  for (std::size_t first = 0, end = 0; first < shown.size(); first = end) {
    const std::string& group = table.columns[shown[first]].group;
    while (end < shown.size() && table.columns[shown[end]].group == group) ++end;
    any |= !group.empty();
    html += fmt::format("<th colspan=\"{}\"{}>{}</th>", end - first,
                        group.empty() ? "" : " class=\"group\"", LabelIn(Language::kHtml, group));
  }
  return any ? "<tr>" + html + "</tr>\n" : "";
}

}  // namespace

std::vector<std::size_t> Table::Shown() const {
  std::vector<std::size_t> shown;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (!columns[k].title.empty()) shown.push_back(k);
  }
  return shown;
}

std::string Rounded(double value) {
  const double size = std::abs(value);
  return size >= 100 && size < kLargestWrittenOut ? fmt::format("{:.0f}", value)
                                                  : WithDigits(value, 3);
}

std::string Precise(double value) {
  // Near a minimum of zero, only the order of magnitude means anything.
  constexpr double kTiny = 1e-4;
  return WithDigits(value, std::abs(value) < kTiny ? 2 : 7);
}

std::string Percent(double share) {
  if (std::isnan(share)) return "–";
  if (share > 0 && share < 0.005) return "<1%";
  if (share >= 0.995 && share < 1) return ">99%";
  return fmt::format("{:.0f}%", 100 * share);
}

Table::Column KeyColumn(const std::string& name) {
  return {.title = name, .fields = {name}, .numeric = false, .key = true};
}

Table::Entry TextEntry(const std::string& text) { return {text, CsvText(text)}; }

Table::Entry NumberEntry(double value) { return {Rounded(value), CsvNumber(value)}; }

Table::Entry CountsEntry(const std::vector<std::int64_t>& counts) {
  return {fmt::format("{}", fmt::join(counts, " / ")), fmt::format("{}", fmt::join(counts, ","))};
}

Table::Entry EstimateEntry(const Estimate& estimate, std::string (*format)(double)) {
  const auto [value, low, high] = estimate;
  Table::Entry entry = {format(value),
                        Join({CsvNumber(value), CsvNumber(low), CsvNumber(high)}, ",")};
  if (!std::isnan(low) && !std::isnan(high))
    entry.text += fmt::format(" [{}, {}]", format(low), format(high));
  return entry;
}

std::string AsCsv(const Table& table) {
  std::vector<std::string> fields;
  for (const Table::Column& column : table.columns) {
    for (const std::string& field : column.fields) fields.push_back(CsvText(field));
  }
  std::string csv = Join(fields, ",") + "\n";
  for (const auto& row : table.rows) {
    fields.clear();
    for (const Table::Entry& entry : row) fields.push_back(entry.csv);
    csv += Join(fields, ",") + "\n";
  }
  return csv;
}

std::string AsMarkdown(const Table& table) {
  const auto line = [&](const auto& cell) {
    std::string text = "|";
    for (const std::size_t k : table.Shown()) text += " " + cell(k) + " |";
    return text + "\n";
  };
  // Markdown has one row of headings, so each carries its group.
  std::string markdown = line([&](std::size_t k) {
    const Table::Column& column = table.columns[k];
    return LabelIn(Language::kMarkdown,
                   column.group.empty() ? column.title : column.group + ": " + column.title);
  });
  markdown +=
      line([&](std::size_t k) { return std::string(table.columns[k].numeric ? "--:" : "---"); });
  for (const auto& row : table.rows) {
    markdown += line([&](std::size_t k) {
      const std::string text = LabelIn(Language::kMarkdown, row.at(k).text);
      return row[k].bold ? "**" + text + "**" : text;
    });
  }
  return markdown;
}

std::string AsHtml(const Table& table, std::size_t most_rows) {
  const std::vector<std::size_t> shown = table.Shown();
  std::string html = "<table>\n<thead>" + HtmlGroups(table, shown) + "<tr>";
  for (const std::size_t k : shown) {
    html += HtmlCell("th", table.columns[k], {table.columns[k].title, ""});
  }
  html += "</tr></thead>\n<tbody>\n";
  for (std::size_t row = 0; row < std::min(table.rows.size(), most_rows); ++row) {
    html += "<tr>";
    for (const std::size_t k : shown)
      html += HtmlCell("td", table.columns[k], table.rows[row].at(k));
    html += "</tr>\n";
  }
  return html + "</tbody>\n</table>\n";
}

}  // namespace qdlab
