#include "qdlab/plots/blocks/values.h"

#include <fmt/format.h>

#include "qdlab/core/error.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// The one method that a value is of, which is not its baseline.
Sample OnlySample(const Comparison& comparison, const std::string& baseline,
                  const std::string& value) {
  const Indices baselines = Baselines(comparison, baseline);
  Indices methods = comparison.AllMethods();
  if (!baseline.empty()) {
    const std::string& group = comparison.methods[FindMethod(comparison, baseline)].group;
    const bool grid = methods.size() > 2;
    std::erase_if(methods, [&](int k) {
      return baselines[k] < 0 || (grid && comparison.methods[k].group == group);
    });
  }
  if (methods.size() == 1)
    return {comparison, comparison.AllProblems(), methods[0], baselines[methods[0]]};
  std::vector<std::string> labels;
  for (const int method : methods) labels.push_back(comparison.methods[method].label());
  throw InputError(
      Printable(fmt::format("the value '{}' must select one method, but selects {}: {}", value,
                            methods.size(), Join(labels, "; "))));
}

}  // namespace

void Values::Add(const ValueRequest& request, const Viewer& viewer) {
  Query query = request.query;
  const Measure measure = request.quantity.measure;
  const MeasureInfo& info = InfoOf(measure);
  if (!info.paired()) query.baseline.clear();
  if (info.paired() && query.baseline.empty())
    throw InputError(fmt::format("the value '{}' needs a 'baseline'", request.name));
  if (info.paired() && !query.selection.methods.empty())
    query.selection.methods.push_back(query.baseline);
  const Comparison comparison = viewer.Judged(query);
  Estimate estimate;
  std::string& whole = texts_[request.name] = Rounded(kNan);
  std::string& alone = texts_[request.name + ".value"] = whole;
  if (!comparison.problems.empty()) {
    const Sample sample = OnlySample(comparison, query.baseline, request.name);
    const bool open = info.priced && !request.quantity.cost;
    const Cost cost = open ? viewer.CostsToShow(comparison, query.costs)[0]
                           : request.quantity.cost.value_or(Cost());
    estimate = Evaluate(measure, cost, sample);
    whole = MeasureEntry(measure, cost, sample, true).text;
    alone = MeasureEntry(measure, cost, sample, false).text;
  }
  texts_[request.name + ".low"] = FormatOf(measure)(estimate.low);
  texts_[request.name + ".high"] = FormatOf(measure)(estimate.high);
  const bool words = info.unit == MeasureInfo::Unit::kWords;
  csv_ += fmt::format("{},{}\n", request.name,
                      words ? CsvText(whole) + ",," : EstimateEntry(estimate).csv);
}

void Values::FillIn(Paragraph& paragraph) const {
  qdlab::FillIn(paragraph, [&](const std::string& name) {
    std::vector<std::string> names;
    for (const auto* known : {&texts_, &citations_}) {
      if (const auto found = known->find(name); found != known->end()) return found->second;
      for (const auto& entry : *known) names.push_back(entry.first);
    }
    // Without any values, other braces are just text.
    if (texts_.empty() && !name.starts_with("figure.") && !name.starts_with("table."))
      return "{" + name + "}";
    throw InputError(UnknownName("value", name, names));
  });
}

void Values::FillIn(Table& table) const {
  for (std::vector<Table::Entry>& row : table.rows) {
    for (Table::Entry& entry : row) {
      Paragraph cell = {.phrases = {{.text = entry.text}}};
      FillIn(cell);
      entry = TextEntry(cell.phrases[0].text);
    }
  }
}

}  // namespace qdlab
