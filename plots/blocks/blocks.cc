#include "qdlab/plots/blocks/blocks.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <locale>
#include <set>
#include <span>

#include "qdlab/core/error.h"
#include "qdlab/experiments/suite/suite_table.h"
#include "qdlab/plots/blocks/file_names.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

using Keys = std::vector<std::string>;
template <typename Value>
using Choices = std::vector<std::pair<std::string, Value>>;

// TeX's point is a little smaller than the one that PDF files and gnuplot have.
constexpr double kTexPoint = kPointsPerInch / 72.27;
constexpr double kCentimetre = kPointsPerInch / 2.54;
// A column narrower than this is taken as one of two on a page, which have this gap between them.
constexpr double kWidestOfTwoColumns = 3.75 * kPointsPerInch;
constexpr double kColumnSeparation = 0.16 * kPointsPerInch;
constexpr std::size_t kLongestName = 80;

Keys Plus(Keys keys, const Keys& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

Keys QueryKeys() {
  return {"study",     "problems", "methods", "where",   "cost",
          "tolerance", "test",     "budget",  "baseline"};
}

// Gives an error from a parser of words the place of the value.
template <typename Parse>
auto ParsedAt(const SuiteValue& value, const Parse& parse) {
  const std::string& text = value.Text();
  try {
    return parse(text);
  } catch (const InputError& error) {
    value.Fail(error.what());
  }
}

Cost CostAt(const SuiteValue& value, const CountNames& counts) {
  return ParsedAt(value, [&](std::string_view name) { return ParseCost(name, counts); });
}

Quantity QuantityAt(const SuiteValue& value, const CountNames& counts) {
  return ParsedAt(value, [&](std::string_view name) { return ParseQuantity(name, counts); });
}

template <typename Value>
Value Choose(const SuiteValue& value, const Choices<Value>& choices) {
  Keys names;
  for (const auto& [name, choice] : choices) {
    if (name == value.Text()) return choice;
    names.push_back(name);
  }
  value.Fail(
      fmt::format("unknown {} '{}'; choose from {}", value.key, value.Text(), Join(names, ", ")));
}

// The values of a key that may hold one or a list; none if it is absent.
std::vector<SuiteValue> EachOf(const SuiteValue& table, std::string_view key) {
  const SuiteValue* value = table.Find(key);
  return value == nullptr ? std::vector<SuiteValue>() : value->Each();
}

const std::vector<SuiteValue>& EntriesOf(const SuiteValue& table) {
  if (table.type != SuiteValue::Type::kTable) table.Expected("a table, between { and }");
  return table.items;
}

const SuiteValue& Needed(const SuiteValue& table, std::string_view key) {
  const SuiteValue* value = table.Find(key);
  if (value == nullptr) table.Fail(fmt::format("this {} needs the key '{}'", table.key, key));
  return *value;
}

// It may be empty, to leave a label out.
std::string LabelText(const SuiteValue& value) {
  return value.type == SuiteValue::Type::kText && value.text.empty() ? "" : value.Text();
}

std::string TextOf(const SuiteValue& table, std::string_view key) {
  const SuiteValue* value = table.Find(key);
  return value == nullptr ? "" : value->Text();
}

// Unlike a label, prose may have several lines.
Prose ProseOf(const SuiteValue& table, std::string_view key) {
  const SuiteValue* value = table.Find(key);
  if (value == nullptr) return {};
  if (value->type != SuiteValue::Type::kText) value->Expected("text");
  Prose prose = ParseProse(value->text);
  for (Paragraph& paragraph : prose) paragraph.place = value->place;
  return prose;
}

std::optional<bool> SwitchOf(const SuiteValue& table, std::string_view key) {
  const SuiteValue* value = table.Find(key);
  if (value == nullptr) return std::nullopt;
  if (value->type != SuiteValue::Type::kBoolean) value->Expected("true or false");
  return value->number != 0;
}

int IntegerOf(const SuiteValue& table, std::string_view key, int most, int otherwise) {
  const SuiteValue* value = table.Find(key);
  return value == nullptr ? otherwise : static_cast<int>(value->Integer(1, most));
}

// In points.
double LengthOf(const SuiteValue& value, double least_inches, double most_inches) {
  const Choices<double> units = {
      {"in", kPointsPerInch}, {"cm", kCentimetre}, {"mm", kCentimetre / 10}, {"pt", kTexPoint}};
  for (const auto& [unit, points] : units) {
    if (value.type != SuiteValue::Type::kText || !value.text.ends_with(unit)) continue;
    const double length =
        points * ParseNumber(value.text.substr(0, value.text.size() - unit.size())).value_or(kNan);
    if (length >= least_inches * kPointsPerInch && length <= most_inches * kPointsPerInch)
      return length;
  }
  value.Expected(fmt::format(R"(a length from {}in to {}in, such as "3.5in", "9cm" or "252pt")",
                             least_inches, most_inches));
}

bool MadeOf(std::string_view text, std::string_view signs) {
  const auto plain = [](char c) { return std::isalnum(c, std::locale::classic()); };
  const auto allowed = [&](char c) { return plain(c) || signs.find(c) != std::string_view::npos; };
  return !text.empty() && text.size() <= kLongestName && plain(text[0]) &&
         std::ranges::all_of(text, allowed);
}

Style ReadStyle(const SuiteValue& table) {
  table.AllowKeys({"journal", "width", "columns", "font", "size", "labels", "formats"});
  Style style;
  Typography& type = style.typography;
  if (const SuiteValue* journal = table.Find("journal")) {
    // The text widths of siamart, of svjour3 with smallextended, and of a column of IEEEtran.
    type = Choose<Typography>(*journal, {{"siam", {5.125 * kPointsPerInch, "Times", 8}},
                                         {"springer", {11.9 * kCentimetre, "Helvetica", 8}},
                                         {"ieee", {252 * kTexPoint, "Times", 8}}});
  }
  if (const SuiteValue* width = table.Find("width")) type.width = LengthOf(*width, 2, 20);
  if (const SuiteValue* size = table.Find("size")) type.size = size->Number(5, 24);
  if (const SuiteValue* font = table.Find("font")) {
    if (!MadeOf(font->Text(), " -")) font->Expected("a font's name, in letters, digits and spaces");
    type.font = font->Text();
  }
  const bool narrow = type.width > 0 && type.width < kWidestOfTwoColumns;
  style.two_columns = IntegerOf(table, "columns", 2, narrow ? 2 : 1) == 2;
  if (style.two_columns && type.width == 0) type.width = kColumnWidth;
  if (const SuiteValue* labels = table.Find("labels")) {
    for (const SuiteValue& label : EntriesOf(*labels)) style.labels[label.key] = label.Text();
  }
  if (table.Find("formats") != nullptr) style.formats.clear();
  for (const SuiteValue& format : EachOf(table, "formats")) {
    style.formats.push_back(Choose<std::string>(
        format, {{"svg", "svg"}, {"pdf", "pdf"}, {"png", "png"}, {"tex", "tex"}}));
  }
  // The page shows the SVG.
  if (std::ranges::count(style.formats, "svg") == 0) style.formats.emplace_back("svg");
  return style;
}

// Every combination of the limits, each of which may be a list.
std::vector<CostLimits> ReadBudgets(const SuiteValue& table, const CountNames& counts) {
  std::vector<CostLimits> budgets(1);
  for (const SuiteValue& entry : EntriesOf(table)) {
    SuiteValue key = {.type = SuiteValue::Type::kText, .place = entry.place, .text = entry.key};
    const Cost cost = CostAt(key, counts);
    std::vector<CostLimits> more;
    for (CostLimits budget : budgets) {
      for (const SuiteValue& limit : entry.Each()) {
        if (!(limit.Number() > 0)) limit.Expected("positive");
        budget[cost] = limit.Number();
        more.push_back(budget);
      }
    }
    budgets = std::move(more);
  }
  return budgets;
}

// What the table says replaces what `query` has.
Query ReadQuery(const SuiteValue& table, Query query, const CountNames& counts) {
  const auto read = [&](std::string_view key, auto& list, const auto& convert) {
    if (table.Find(key) != nullptr) list.clear();
    for (const SuiteValue& value : EachOf(table, key)) list.push_back(convert(value));
  };
  const auto text = [](const SuiteValue& value) { return value.Text(); };
  read("study", query.selection.studies, text);
  read("problems", query.selection.problems, text);
  read("methods", query.selection.methods, text);
  read("cost", query.costs, [&](const SuiteValue& value) { return CostAt(value, counts); });
  read("tolerance", query.tolerances,
       [](const SuiteValue& value) { return value.Number(0, 1e100); });
  if (const SuiteValue* where = table.Find("where")) {
    for (const SuiteValue& setting : EntriesOf(*where)) {
      Vector& values = query.selection.where[setting.key] = {};
      for (const SuiteValue& value : setting.Each()) values.push_back(value.Number());
    }
  }
  if (const SuiteValue* budget = table.Find("budget")) query.budgets = ReadBudgets(*budget, counts);
  if (const SuiteValue* test = table.Find("test")) query.test = ParsedAt(*test, ParseTest);
  if (const SuiteValue* baseline = table.Find("baseline")) query.baseline = baseline->Text();
  return query;
}

ColumnRequest ReadColumn(const SuiteValue& value, const CountNames& counts) {
  if (value.type != SuiteValue::Type::kTable) return {QuantityAt(value, counts)};
  value.AllowKeys({"y", "cost", "tolerance", "budget", "label"});
  ColumnRequest column = {.quantity = QuantityAt(Needed(value, "y"), counts),
                          .label = TextOf(value, "label")};
  const Query own = ReadQuery(value, {}, counts);
  if (own.costs.size() > 1 || own.tolerances.size() > 1 || own.budgets.size() > 1) {
    value.Fail("one column takes one cost, tolerance and budget");
  }
  if (!own.costs.empty()) column.quantity.cost = own.costs[0];
  if (!own.tolerances.empty()) column.tolerance = own.tolerances[0];
  if (!own.budgets.empty()) column.budget = own.budgets[0];
  return column;
}

AxisRequest ReadAxis(const SuiteValue& table, const std::string& name) {
  using enum Axis::Scale;
  AxisRequest axis;
  if (const SuiteValue* label = table.Find(name + "_label")) axis.label = LabelText(*label);
  if (const SuiteValue* scale = table.Find(name + "_scale")) {
    axis.scale =
        Choose<Axis::Scale>(*scale, {{"linear", kLinear}, {"log", kLog10}, {"log2", kLog2}});
  }
  if (const SuiteValue* range = table.Find(name + "_range")) {
    const std::vector<SuiteValue> ends = range->Each();
    if (ends.size() != 2 || !(ends[0].Number() < ends[1].Number())) {
      range->Fail(fmt::format("'{}' must be [low, high], with low below high", range->key));
    }
    // An infinite end follows the data.
    if (std::isfinite(ends[0].Number())) axis.low = ends[0].Number();
    if (std::isfinite(ends[1].Number())) axis.high = ends[1].Number();
  }
  return axis;
}

void ReadFigure(const SuiteValue& table, const Keys& common, const CountNames& counts,
                Block& block) {
  using enum Block::Kind;
  block.kind = Choose<Block::Kind>(Needed(table, "kind"), {{"profile", kProfile},
                                                           {"pairwise", kPairwise},
                                                           {"data-profile", kDataProfile},
                                                           {"ecdf", kEcdf},
                                                           {"convergence", kConvergence},
                                                           {"sweep", kSweep},
                                                           {"scatter", kScatter},
                                                           {"success", kSuccess},
                                                           {"path", kPath}});
  const Keys keys = Plus(common, {"x_label", "y_label", "x_scale", "y_scale", "x_range", "y_range",
                                  "columns", "height", "titles", "curves", "most"});
  table.AllowKeys(block.kind == kSweep ? Plus(keys, {"x", "y"}) : keys);
  if (block.kind == kSweep && !block.each.contains(Block::Each::kSetting))
    block.x = Needed(table, "x").Text();
  if (const SuiteValue* most = table.Find("most")) block.most = most->Integer(1, kMaxCells);
  for (const SuiteValue& y : EachOf(table, "y")) {
    block.measures.push_back({QuantityAt(y, counts)});
    if (InfoOf(block.measures.back().quantity.measure).unit == MeasureInfo::Unit::kWords) {
      y.Fail(fmt::format("'{}' is not one number, so only a table can show it", y.Text()));
    }
  }
  block.x_axis = ReadAxis(table, "x");
  block.y_axis = ReadAxis(table, "y");
  block.columns = IntegerOf(table, "columns", 8, 0);
  if (const SuiteValue* height = table.Find("height")) block.height = LengthOf(*height, 0.5, 8);
  for (const SuiteValue& title : EachOf(table, "titles")) block.titles.push_back(LabelText(title));
  for (const SuiteValue& curve : EachOf(table, "curves")) {
    curve.AllowKeys({"formula", "label", "panel"});
    block.curves.push_back({Needed(curve, "formula").Text(), TextOf(curve, "label"),
                            IntegerOf(curve, "panel", 1000, 0)});
  }
}

// The first row holds the headings. A column is one of numbers if a cell begins with a {value}.
Table ReadRows(const SuiteValue& list) {
  const std::vector<SuiteValue> rows = list.Each();
  Table table;
  for (const SuiteValue& heading : rows[0].Each())
    table.columns.push_back({heading.Text(), {heading.Text()}, false, "", table.columns.empty()});
  for (const SuiteValue& row : std::span(rows).subspan(1)) {
    if (row.Each().size() != table.columns.size())
      row.Fail("every row needs a cell for each heading");
    std::vector<Table::Entry>& entries = table.rows.emplace_back();
    for (const SuiteValue& cell : row.Each()) {
      table.columns[entries.size()].numeric |= cell.text.starts_with('{');
      entries.push_back(TextEntry(LabelText(cell)));
    }
  }
  return table;
}

void ReadTable(const SuiteValue& table, const Keys& common, const CountNames& counts,
               Block& block) {
  using enum Block::Kind;
  block.kind = Choose<Block::Kind>(Needed(table, "kind"), {{"problems", kProblems},
                                                           {"methods", kMethods},
                                                           {"summary", kSummary},
                                                           {"success", kRates},
                                                           {"tuning", kTuning},
                                                           {"ratios", kRatios},
                                                           {"costs", kCosts},
                                                           {"references", kReferences},
                                                           {"failures", kFailures},
                                                           {"written", kWritten}});
  table.AllowKeys(block.kind == kProblems  ? Plus(common, {"columns", "intervals", "facts"})
                  : block.kind == kMethods ? Plus(common, {"columns", "intervals"})
                  : block.kind == kWritten ? Plus(common, {"rows"})
                                           : common);
  if (block.kind == kWritten) block.written = ReadRows(Needed(table, "rows"));
  const Query& query = block.query;
  if (block.kind > kMethods &&
      std::max({query.costs.size(), query.tolerances.size(), query.budgets.size()}) > 1) {
    table.Fail("this kind of table takes one cost, tolerance and budget");
  }
  for (const SuiteValue& column : EachOf(table, "columns"))
    block.measures.push_back(ReadColumn(column, counts));
  block.intervals = SwitchOf(table, "intervals");
  if (const SuiteValue* facts = table.Find("facts")) {
    block.facts.clear();
    for (const SuiteValue& fact :
         facts->type == SuiteValue::Type::kList ? facts->items : facts->Each()) {
      block.facts.push_back(Choose<Fact>(
          fact,
          {{"n", Fact::kVariables}, {"reference", Fact::kReference}, {"tuples", Fact::kTuples}}));
    }
  }
}

void ReadValues(const SuiteValue& table, const Query& inherited, const CountNames& counts,
                Blocks& blocks) {
  const SuiteValue* values = table.Find("values");
  if (values == nullptr) return;
  for (const SuiteValue& value : EntriesOf(*values)) {
    value.AllowKeys(Plus(QueryKeys(), {"y"}));
    if (!MadeOf(value.key, "_-") || !std::isalpha(value.key[0], std::locale::classic())) {
      value.Fail("a value's name is a letter and then letters, digits, _ and -");
    }
    const ValueRequest& added = blocks.values.emplace_back(
        ValueRequest{value.place, value.key, ReadQuery(value, inherited, counts),
                     QuantityAt(Needed(value, "y"), counts)});
    const MeasureInfo& info = InfoOf(added.quantity.measure);
    const Query& query = added.query;
    if ((info.priced && !added.quantity.cost && query.costs.size() > 1) ||
        (info.judged && query.tolerances.size() > 1) || query.budgets.size() > 1) {
      value.Fail(fmt::format("the value '{}' needs one cost, tolerance and budget, not a list",
                             value.key));
    }
  }
}

// Where the block goes on the page, and for what it is copied.
void ReadPlacement(const SuiteValue& table, Block& block) {
  using enum Block::Each;
  for (const SuiteValue& each : EachOf(table, "each")) {
    block.each.insert(
        Choose<Block::Each>(each, {{"study", kStudy}, {"cost", kCost}, {"setting", kSetting}}));
  }
  block.optional = SwitchOf(table, "optional").value_or(false) || !block.each.empty();
  block.heading = TextOf(table, "heading");
  if (block.each.contains(kStudy) && !block.heading.empty()) {
    table.Fail("a block for each study stands under that study's tag, and so takes no 'heading'");
  }
  if (block.each.contains(kSetting) &&
      (TextOf(table, "kind") != "sweep" || table.Find("x") != nullptr)) {
    table.Fail("only a sweep without an 'x' can be made for each setting");
  }
  block.fold = TextOf(table, "fold");
  block.printed = SwitchOf(table, "printed").value_or(false);
  block.lead = SwitchOf(table, "lead").value_or(false);
}

Block ReadBlock(const SuiteValue& table, const std::string& key, const CountNames& counts) {
  using enum Block::Kind;
  const Keys common = Plus(QueryKeys(), {"kind", "heading", "text", "values", "each", "fold",
                                         "printed", "lead", "optional"});
  Block block = {.place = table.place, .line = table.line};
  static_cast<void>(EntriesOf(table));
  block.query = ReadQuery(table, {}, counts);
  ReadPlacement(table, block);
  if (key == "text") {
    table.AllowKeys(common);
    if (const SuiteValue* kind = table.Find("kind")) {
      block.kind =
          Choose<Block::Kind>(*kind, {{"findings", kFindings}, {"test", kTest}, {"notes", kNotes}});
    }
  } else {
    (key == "figure" ? ReadFigure : ReadTable)(
        table, Plus(common, {"name", "caption", "wide", "pool"}), counts, block);
    const SuiteValue* name = table.Find("name");
    // A copy's name is made fit once its {cost} and {setting} are filled in.
    if (name != nullptr && !MadeOf(name->Text(), block.optional ? "_-{}" : "_-")) {
      name->Expected("fit for a file's name: letters, digits, _ and -");
    }
    block.name = name != nullptr ? name->Text() : TextOf(table, "kind");
  }
  block.text = ProseOf(table, "text");
  block.caption = ProseOf(table, "caption");
  block.wide = SwitchOf(table, "wide").value_or(false);
  block.pool = SwitchOf(table, "pool");
  return block;
}

void ReadReportBlock(const SuiteValue& table, const CountNames& counts, Blocks& blocks) {
  table.AllowKeys({"title", "summary", "markdown", "values", "tune"});
  blocks.report.place = table.place;
  blocks.report.title = TextOf(table, "title");
  blocks.report.tune = TextOf(table, "tune");
  blocks.report.summary = ProseOf(table, "summary");
  if (const SuiteValue* name = table.Find("markdown")) {
    const std::string& text = name->Text();
    if (!text.ends_with(".md") || !MadeOf(text, "_-."))
      name->Expected("a file's name that ends in .md");
    blocks.report.markdown = text;
  }
  ReadValues(table, {}, counts, blocks);
}

void RequireDistinctNames(const Blocks& blocks) {
  FileNames names(blocks.report.markdown);
  for (const Block& block : blocks.blocks) {
    if (block.is_text() || block.optional || names.Reserve(block.name)) continue;
    throw InputError(fmt::format("{}: the name '{}' is taken; give this block another 'name'",
                                 block.place, block.name));
  }
  std::set<std::string> values;
  for (const ValueRequest& value : blocks.values) {
    if (!values.insert(value.name).second) {
      throw InputError(fmt::format("{}: two values are called '{}'", value.place, value.name));
    }
  }
}

}  // namespace

Typography Style::For(bool wide) const {
  Typography chosen = typography;
  if (wide && two_columns) chosen.width = 2 * chosen.width + kColumnSeparation;
  return chosen;
}

void Blocks::Join(Blocks more) {
  if (!style) style = std::move(more.style);
  if (report.place.empty()) report = std::move(more.report);
  blocks.insert(blocks.end(), more.blocks.begin(), more.blocks.end());
  values.insert(values.end(), more.values.begin(), more.values.end());
  RequireDistinctNames(*this);
}

bool Blocks::HasExhibits() const { return !std::ranges::all_of(blocks, &Block::is_text); }

Blocks ReadBlocks(std::string_view text, const std::string& file, bool in_suite,
                  const CountNames& counts) {
  const SuiteValue root = ParseToml(text, file);
  // A suite may serve as a layout too.
  if (!in_suite && root.Find("problem") == nullptr) {
    root.AllowKeys({"style", "report", "figure", "table", "text"});
  }
  Blocks blocks;
  if (const SuiteValue* style = root.Find("style")) blocks.style = ReadStyle(*style);
  if (const SuiteValue* report = root.Find("report")) ReadReportBlock(*report, counts, blocks);
  for (const std::string key : {"figure", "table", "text"}) {
    const SuiteValue* list = root.Find(key);
    if (list == nullptr) continue;
    if (list->type != SuiteValue::Type::kList) {
      list->Fail(fmt::format("write [[{}]], with two brackets, above each one", key));
    }
    for (const SuiteValue& table : list->items) {
      blocks.blocks.push_back(ReadBlock(table, key, counts));
      ReadValues(table, blocks.blocks.back().query, counts, blocks);
    }
  }
  std::ranges::stable_sort(blocks.blocks, {}, &Block::line);
  RequireDistinctNames(blocks);
  return blocks;
}

}  // namespace qdlab
