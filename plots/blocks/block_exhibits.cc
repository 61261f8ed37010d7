#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <iterator>
#include <memory>

#include "qdlab/core/error.h"
#include "qdlab/model/formula.h"
#include "qdlab/plots/blocks/viewer.h"
#include "qdlab/plots/exhibits/findings.h"
#include "qdlab/plots/render/layout.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

constexpr int kCurvePoints = 200;
constexpr int kPanelsOfPath = 2;
// In a block's name, it makes each row of panels a figure, named after the row's first title.
constexpr std::string_view kProblemField = "{problem}";
constexpr double kRowOfSuccess = 2.5;  // A method's row in a figure of success, in sizes of text.

// The values of a list, or if it is empty the one choice of leaving it unset.
template <typename Value>
std::vector<std::optional<Value>> OrUnset(const std::vector<Value>& values) {
  if (values.empty()) return {std::nullopt};
  return {values.begin(), values.end()};
}

std::string Listed(std::vector<std::string> parts, std::string_view separator) {
  std::erase(parts, "");
  return Join(parts, separator);
}

ProfileKind ProfileKindOf(Block::Kind kind) {
  if (kind == Block::Kind::kDataProfile) return ProfileKind::kData;
  return kind == Block::Kind::kEcdf ? ProfileKind::kRuntime : ProfileKind::kPerformance;
}

// "tolerance 0.1, 500 QPs", with only those of the two that are set.
std::string DescribeVariant(std::optional<double> tolerance,
                            const std::optional<CostLimits>& budget) {
  std::vector<std::string> parts;
  if (tolerance) parts.push_back("tolerance " + Typeset(*tolerance));
  for (const auto& [cost, limit] : budget.value_or(CostLimits())) {
    if (limit < kInfinity) parts.push_back(fmt::format("{} {}", Rounded(limit), cost.noun()));
  }
  return Join(parts, ", ");
}

void ApplyAxis(const AxisRequest& request, Axis& axis) {
  if (request.label) axis.label = *request.label;
  if (!axis.ranked.empty()) return;
  if (request.scale && request.scale != axis.scale) {
    axis.scale = *request.scale;
    if (axis.scale != Axis::Scale::kLinear && !(axis.low > 0)) axis.low = kNan;
  }
  if (!std::isnan(request.low)) axis.low = request.low;
  if (!std::isnan(request.high)) axis.high = request.high;
}

// A formula in x, or in the sweep's parameter, over the panel's data.
Series CurveOf(const CurveRequest& curve, int number, const std::string& parameter,
               const Panel& panel) {
  const std::vector<std::string> names = FormulaNames(curve.formula);
  if (names.size() > 1 || (names.size() == 1 && names[0] != "x" && names[0] != parameter)) {
    throw InputError(
        Printable(fmt::format("the formula '{}' may use only one name: x{}", curve.formula,
                              parameter.empty() ? "" : " or " + parameter)));
  }
  Series series = {curve.label, Mark::kTheory, number};
  FittedAxis span{panel.x};
  Extent extent;
  for (const Series& data : panel.series) {
    for (const double x : data.x) {
      if (span.Admits(x)) extent.Include(x);
    }
  }
  span.low = extent.low;
  span.high = extent.high;
  Vector values = panel.x.ranked;
  for (std::size_t k = 0; k < values.size(); ++k) series.x.push_back(static_cast<double>(k));
  if (values.empty() && span.low <= span.high) {
    for (int k = 0; k < kCurvePoints; ++k)
      values.push_back(span.At(static_cast<double>(k) / kCurvePoints));
    values.front() = span.low;
    values.push_back(span.high);
    series.x = values;
  }
  if (!values.empty())
    series.y = FormulaValues(curve.formula, {names.empty() ? "x" : names[0]}, values);
  return series;
}

// Whether some method has no run on some problem.
bool Uneven(const View& view) {
  return std::ranges::any_of(view.cells, [](const Trials& runs) { return runs.empty(); });
}

std::string WhyNoPanel(const Block& block) {
  using enum Block::Kind;
  if (block.kind == kSweep) return "no selected run has a value of '" + block.x + "'";
  if (block.kind == kConvergence) return "a plain table of costs has no values of f to draw";
  if (block.kind == kScatter) return "a scatter plot needs two methods that count the cost";
  if (block.kind == kPairwise) return "pairwise profiles need three methods, or else use 'profile'";
  if (block.kind == kDataProfile)
    return "a data profile needs each problem's n; give the CSV file a column 'variables'";
  return "a path needs a problem in one or two variables whose runs this program reproduces; an "
         "outside method needs --trust";
}

class BlockMaker {
 public:
  BlockMaker(const Block& block, const Viewer& viewer)
      : block_(block), query_(block.query), viewer_(viewer) {}

  Exhibits Make() {
    for (const auto& budget : OrUnset(query_.budgets)) {
      for (const auto& tolerance : OrUnset(along_tolerance_ ? Vector() : query_.tolerances)) {
        variants_.push_back({&ViewAt(tolerance, budget), tolerance, budget});
      }
    }
    if (First().problems.empty()) return {};
    costs_ = viewer_.CostsToShow(First(), query_.costs);
    if (query_.costs.empty()) costs_.resize(1);
    Exhibits exhibits = block_.is_table() ? MakeTable() : MakeFigures();
    // No caption may hide these.
    std::vector<std::string> warnings = {block_.is_profile() ? ProfileGaps(First(), costs_[0]) : "",
                                         DescribeUnlikeOracles(First())};
    if (block_.kind == Block::Kind::kMethods && (block_.caption.empty() || Uneven(First())))
      warnings.insert(warnings.begin(), DescribeScope(First()));
    if (!viewer_.tuning.tag.empty() && block_.kind != Block::Kind::kTuning) {
      warnings.push_back(
          fmt::format("Settings were chosen on the problems tagged {}, which are left out here.",
                      viewer_.tuning.tag));
    }
    for (Exhibit& exhibit : exhibits) {
      exhibit.wide = block_.wide;
      if (!block_.caption.empty()) exhibit.caption = block_.caption;
      for (const Paragraph& more : Sentence(Listed(warnings, " "))) exhibit.caption.push_back(more);
    }
    return exhibits;
  }

 private:
  struct Variant {
    const View* view = nullptr;
    std::optional<double> tolerance;
    std::optional<CostLimits> budget;
  };

  const View& ViewAt(std::optional<double> tolerance, const std::optional<CostLimits>& budget) {
    Query query = query_;
    query.tolerances = tolerance ? Vector{*tolerance} : Vector();
    if (budget) query.budgets = {*budget};
    return *views_.emplace_back(viewer_.Show(query));
  }

  [[nodiscard]] const View& First() const { return *variants_.front().view; }

  // Names only what differs between the variants, and only what the measure depends on.
  [[nodiscard]] std::string NameOf(const Variant& variant, bool judged) const {
    const bool tolerances = judged && !along_tolerance_ && query_.tolerances.size() > 1;
    return DescribeVariant(tolerances ? variant.tolerance : std::nullopt,
                           query_.budgets.size() > 1 ? variant.budget : std::nullopt);
  }

  // Whether an earlier variant or cost has given the same numbers.
  [[nodiscard]] bool Repeats(const Quantity& quantity, const Variant& variant,
                             const Cost& cost) const {
    const MeasureInfo& info = InfoOf(quantity.measure);
    return (!info.judged && variant.tolerance != variants_.front().tolerance) ||
           ((!info.priced || quantity.cost) && cost != costs_.front());
  }

  [[nodiscard]] std::string TestSentence() const {
    const bool several = along_tolerance_ || query_.tolerances.size() > 1;
    const bool exceptions = std::ranges::any_of(
        block_.measures, [](const ColumnRequest& column) { return column.tolerance.has_value(); });
    return fmt::format(
        "Solved means {}{}.",
        DescribeTest(First(), several ? "the tolerance" : Typeset(First().criterion.tolerance)),
        exceptions ? ", unless a column has its own tolerance" : "");
  }

  std::vector<MeasureColumn> Columns() {
    using enum Measure;
    std::vector<ColumnRequest> requests = block_.measures;
    if (requests.empty() && block_.kind == Block::Kind::kProblems && First().verdicts_given) {
      requests = {{{kMedian}}};
    } else if (requests.empty() && block_.kind == Block::Kind::kProblems) {
      requests = {{{kFinalValue}}, {{kSpent}}};
      const bool timed = !First().Counting(Cost::kSeconds).empty();
      if (costs_[0] != Cost::kSeconds && timed) requests.push_back({{kSpent, Cost::kSeconds}});
    } else if (requests.empty()) {
      requests = {{{kSuccess}}, {{kErt}}, {{kMedian}}, {{kSpent}}};
    }
    std::vector<MeasureColumn> columns;
    for (const Variant& variant : variants_) {
      for (const ColumnRequest& request : requests) {
        // A column's own tolerance or budget stands once, and not for each of the block's.
        if (request.tolerance && variant.tolerance != variants_.front().tolerance) continue;
        if (request.budget && variant.budget != variants_.front().budget) continue;
        const bool judged = InfoOf(request.quantity.measure).judged;
        const View* view = variant.view;
        std::string name = NameOf(variant, judged);
        if (request.tolerance || request.budget) {
          view = &ViewAt(request.tolerance ? request.tolerance : variant.tolerance,
                         request.budget ? request.budget : variant.budget);
          const Variant rest = {view, request.tolerance ? std::nullopt : variant.tolerance,
                                request.budget ? std::nullopt : variant.budget};
          // The author's label says what is special about the column, unless another has it too.
          const bool told = !request.label.empty() &&
                            std::ranges::count(requests, request.label, &ColumnRequest::label) == 1;
          const std::string own = told ? "" : DescribeVariant(request.tolerance, request.budget);
          name = Listed({NameOf(rest, judged), own}, ", ");
        }
        for (const Cost& cost : costs_) {
          if (Repeats(request.quantity, variant, cost)) continue;
          columns.push_back({view, request.quantity.measure, request.quantity.cost.value_or(cost),
                             request.label, name});
        }
      }
    }
    return columns;
  }

  Exhibit TableOfKind() {
    using enum Block::Kind;
    const View& view = First();
    if (block_.kind == kSummary)
      return SummaryTable(view, costs_[0], viewer_.OtherTolerances(view));
    if (block_.kind == kTuning) {
      if (!viewer_.tuning.tag.empty() || block_.optional) return TuningTable(viewer_.tuning);
      return TuningTable({"", costs_[0], ScoreSettings(view.methods, view, costs_[0])});
    }
    if (block_.kind == kRates) return RatesTable(view);
    if (block_.kind == kRatios) return RatiosTable(view, costs_[0], !block_.pool.value_or(true));
    if (block_.kind == kCosts) return CostsTable(view, costs_[0]);
    if (block_.kind == kReferences) return ReferencesTable(view);
    if (block_.kind == kFailures) return FailuresTable(view);
    const std::vector<MeasureColumn> columns = Columns();
    const bool intervals = block_.intervals.value_or(block_.kind == kMethods);
    if (block_.kind == kProblems) {
      return {Sentence(Listed({ProblemsCaption(columns, intervals), TestSentence()}, " ")),
              ProblemsTable(block_.facts, columns, intervals)};
    }
    return {Sentence(Listed({MeasuresCaption(columns, intervals), TestSentence()}, " ")),
            MeasuresTable(columns, block_.pool.value_or(true), intervals)};
  }

  Exhibits MakeTable() {
    // By problem, one problem would only repeat the pooled table.
    if (block_.optional && block_.pool == false && First().problems.size() == 1) return {};
    Exhibit exhibit = TableOfKind();
    if (block_.optional && std::get<Table>(exhibit.content).rows.empty()) return {};
    exhibit.name = block_.name;
    return {exhibit};
  }

  [[nodiscard]] std::vector<Sweep> SweepsOf(const View& view) const {
    if (!along_tolerance_) return SweepsAlong(view, block_.x, block_.pool.value_or(false));
    std::vector<Sweep> sweeps;
    const bool pool = block_.pool.value_or(true);
    for (const Indices& problems : view.ProblemSets(pool)) {
      sweeps.push_back(
          ToleranceSweep(view, problems,
                         query_.tolerances.size() > 1 ? query_.tolerances : viewer_.Tolerances(1)));
      if (!pool) sweeps.back().title = view.problems[problems[0]].label();
    }
    return sweeps;
  }

  // The panels of one variant, cost and measure: one for each problem, family or pair of methods.
  std::vector<Panel> PanelsOf(const View& view, Measure measure, const Cost& cost) {
    using enum Block::Kind;
    if (block_.kind == kConvergence && view.verdicts_given) return {};
    if (block_.kind == kScatter) return ScatterPanels(view, cost);
    if (block_.kind == kPairwise) return PairwisePanels(view, cost);
    if (block_.kind == kDataProfile &&
        std::ranges::count(view.problems, 0, &Subject::variables) > 0)
      return {};
    // Among fewer than two methods, a performance profile says nothing new.
    if (block_.kind == kProfile && block_.optional && view.Counting(cost).size() < 2) return {};
    std::vector<Panel> panels;
    const auto full = [&](std::size_t panels_each) {
      shortened_ = panels.size() / panels_each >= block_.most;
      return shortened_;
    };
    if (block_.kind == kSweep) {
      for (const Sweep& sweep : SweepsOf(view)) {
        if (block_.optional && !sweep.Varies()) continue;
        if (full(1)) break;
        panels.push_back(SweepPanel(view, sweep, measure, cost, block_.x_axis.scale));
      }
      return panels;
    }
    const bool pool =
        block_.pool.value_or(true) && block_.kind != kConvergence && block_.kind != kPath;
    for (const Indices& problems : view.ProblemSets(pool)) {
      if (full(block_.kind == kPath ? kPanelsOfPath : 1)) break;
      if (block_.kind == kPath) {
        std::ranges::move(StoredPaths(view, problems[0], viewer_.replayer),
                          std::back_inserter(panels));
        continue;
      }
      panels.push_back(block_.kind == kSuccess ? SuccessPanel(view, problems)
                       : block_.kind == kConvergence
                           ? ConvergencePanel(view, problems[0], cost)
                           : ProfilePanel(ProfileKindOf(block_.kind), view, problems,
                                          view.Counting(cost), cost));
      if (!pool) panels.back().title = view.problems[problems[0]].label();
    }
    return panels;
  }

  [[nodiscard]] std::vector<Quantity> Quantities() const {
    using enum Block::Kind;
    std::vector<Quantity> quantities;
    for (const ColumnRequest& request : block_.measures) quantities.push_back(request.quantity);
    if (!quantities.empty()) return quantities;
    // For the kinds without a `y`, a measure that depends on the same things.
    if (block_.kind == kSuccess || along_tolerance_) return {{Measure::kSuccess}};
    if (block_.kind == kPath) return {{Measure::kFinalValue}};
    return {{block_.kind == kConvergence ? Measure::kSpent : Measure::kErt}};
  }

  [[nodiscard]] std::string FigureCaption() const {
    using enum Block::Kind;
    if (block_.kind == kPath) return "The first replicate of each method.";
    if (block_.kind == kConvergence) return ConvergenceCaption();
    std::string caption = block_.kind == kSuccess ? kSuccessCaption : kScatterCaption;
    if (block_.is_profile())
      caption = ProfileCaption(ProfileKindOf(block_.kind), First(), costs_[0]);
    if (block_.kind == kPairwise) caption = kPairwiseCaption;
    if (block_.kind == kSweep) {
      std::vector<Measure> measures;
      std::vector<std::string> titles;
      for (const Quantity& quantity : Quantities()) {
        measures.push_back(quantity.measure);
        titles.push_back(TitleOf(quantity.measure, quantity.cost.value_or(costs_[0])));
      }
      caption = fmt::format("The {} against {}. {}", Join(titles, " and the "),
                            block_.x_axis.label.value_or(ParameterLabel(block_.x)),
                            DescribeBars(measures));
    }
    return Listed({caption, TestSentence()}, " ");
  }

  void Dress(std::vector<Panel>& panels) const {
    if (!block_.titles.empty() && block_.titles.size() != panels.size()) {
      throw InputError(fmt::format("'titles' has {}, but the figure has {}",
                                   Plural(std::ssize(block_.titles), "title"),
                                   Plural(std::ssize(panels), "panel")));
    }
    for (std::size_t k = 0; k < panels.size(); ++k) {
      Panel& panel = panels[k];
      if (!block_.titles.empty()) panel.title = block_.titles[k];
      ApplyAxis(block_.x_axis, panel.x);
      ApplyAxis(block_.y_axis, panel.y);
      int number = 0;
      for (const CurveRequest& curve : block_.curves) {
        if (curve.panel > std::ssize(panels)) {
          throw InputError(fmt::format("a curve is for panel {}, but the figure has {}",
                                       curve.panel, panels.size()));
        }
        if (curve.panel == 0 || curve.panel == static_cast<int>(k) + 1) {
          panel.series.push_back(CurveOf(curve, number, block_.x, panel));
        }
        ++number;
      }
    }
  }

  // `across` panels belong side by side. If the width has no room for them, a divisor of that
  // number keeps the rows regular.
  [[nodiscard]] int ColumnsFor(int across, int panels, const Typography& typography) const {
    if (block_.columns > 0) return std::min(block_.columns, panels);
    int columns = std::min(RoomyColumns(typography), across > 1 ? across : panels);
    while (across > 1 && across % columns != 0) --columns;
    if (columns == 1 && across > 1) return std::min(RoomyColumns(typography), across);
    // Four panels are 2 + 2, and not 3 + 1.
    const int rows = (panels + columns - 1) / columns;
    return across > 1 ? columns : (panels + rows - 1) / rows;
  }

  Exhibits MakeFigures() {
    std::vector<std::vector<Panel>> columns;
    for (const Quantity& quantity : Quantities()) {
      for (const Cost& cost : costs_) {
        for (const Variant& variant : variants_) {
          if (Repeats(quantity, variant, cost)) continue;
          columns.push_back(
              PanelsOf(*variant.view, quantity.measure, quantity.cost.value_or(cost)));
          for (Panel& panel : columns.back()) {
            panel.title =
                Listed({panel.title, NameOf(variant, InfoOf(quantity.measure).judged)}, ", ");
          }
        }
      }
    }
    std::vector<Panel> panels;
    std::size_t rows = 0;
    for (const auto& column : columns) rows = std::max(rows, column.size());
    for (std::size_t row = 0; row < rows; ++row) {
      for (const auto& column : columns) {
        if (row < column.size()) panels.push_back(column[row]);
      }
    }
    if (panels.empty() && block_.optional) return {};
    if (panels.empty()) throw InputError(Printable(WhyNoPanel(block_)));
    Dress(panels);
    Figure frame = {.panel_height = block_.height, .typography = viewer_.style.For(block_.wide)};
    const int across =
        block_.kind == Block::Kind::kPath ? kPanelsOfPath : static_cast<int>(columns.size());
    frame.columns = ColumnsFor(across, static_cast<int>(panels.size()), frame.typography);
    if (block_.kind == Block::Kind::kSuccess && frame.panel_height == 0) {
      frame.panel_height = kRowOfSuccess * frame.typography.size *
                           std::max(2.0, static_cast<double>(First().methods.size()));
    }
    return Pages(frame, panels);
  }

  // Adds rows of panels to a figure for as long as it fits a page.
  [[nodiscard]] Exhibits Pages(const Figure& frame, const std::vector<Panel>& panels) const {
    std::vector<Figure> figures = {frame};
    for (auto row = panels.begin(); row != panels.end();) {
      const auto end = row + std::min<std::ptrdiff_t>(frame.columns, panels.end() - row);
      Figure longer = figures.back();
      longer.panels.insert(longer.panels.end(), row, end);
      const Layout layout = LayOut(longer);
      const bool apart = block_.name.find(kProblemField) != std::string::npos;
      if ((apart || layout.height * layout.unit > kTallestExhibit) &&
          !figures.back().panels.empty()) {
        figures.push_back(frame);
        continue;
      }
      figures.back() = std::move(longer);
      row = end;
    }
    Exhibits exhibits;
    const std::string caption =
        FigureCaption() +
        (shortened_ ? fmt::format(" At most {} problems are shown.", block_.most) : "");
    for (Figure& figure : figures) {
      std::string name =
          boost::replace_all_copy(block_.name, kProblemField, figure.panels[0].title);
      if (name == block_.name && !exhibits.empty()) name += fmt::format("-{}", exhibits.size() + 1);
      exhibits.push_back({Sentence(caption), std::move(figure), name});
    }
    return exhibits;
  }

  const Block& block_;
  const Query& query_;
  const Viewer& viewer_;
  // Along an axis of tolerances, their list gives the stops and not panels.
  bool along_tolerance_ = block_.x == kToleranceParameter;
  bool shortened_ = false;  // Block::most has left panels out.
  std::vector<std::shared_ptr<const View>> views_;
  std::vector<Variant> variants_;
  std::vector<Cost> costs_;
};

}  // namespace

Exhibits BlockExhibits(const Block& block, const Viewer& viewer) {
  if (block.kind == Block::Kind::kWritten)
    return {{block.caption, block.written, block.name, block.wide}};
  return block.is_text() ? Exhibits() : BlockMaker(block, viewer).Make();
}

Prose BlockProse(const Block& block, const Viewer& viewer) {
  using enum Block::Kind;
  if (!block.is_text() || block.kind == kText) return {};
  const std::shared_ptr<const View> view = viewer.Show(block.query);
  if (view->problems.empty()) return {};
  if (block.kind == kTest) return Sentence(DescribeCriterion(*view));
  if (block.kind == kNotes) return ListOf(Caveats(*view));
  const Cost cost = viewer.CostsToShow(*view, block.query.costs).front();
  return ListOf(Findings(*view, cost, viewer.OtherTolerances(*view)));
}

}  // namespace qdlab
