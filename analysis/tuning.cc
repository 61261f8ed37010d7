#include "qdlab/analysis/tuning.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <tuple>

#include "qdlab/analysis/quantity.h"
#include "qdlab/core/error.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// One problem may stand under two tags, and then has the same instances and starts under both.
void RequireHeldOut(const std::string& tag, const Dataset& dataset) {
  const std::vector<std::string> labels = LabelsOf(dataset.problems);
  std::set<std::tuple<std::string_view, std::uint64_t, std::uint64_t>> trained;
  for (const bool tagged : {true, false}) {
    for (const LoggedRun& run : dataset.runs) {
      const Subject& problem = dataset.problems[run.problem];
      if ((problem.study == tag) != tagged) continue;
      const std::tuple start = {std::string_view(labels[run.problem]), run.instance, run.start};
      if (tagged) {
        trained.insert(start);
      } else if (trained.contains(start)) {
        throw InputError(
            Printable(fmt::format("'{}' has the same start under the tags '{}' and '{}', so a "
                                  "setting would be shown on runs that chose it",
                                  problem.label(), tag, problem.study)));
      }
    }
  }
}

// The setting on those of the training problems that it ran on.
Sample SampleOf(const Subject& setting, const Comparison& training) {
  const auto found = std::ranges::find(training.methods, setting.label(), &Subject::label);
  if (found == training.methods.end()) return {training, {}};
  const auto method = static_cast<int>(found - training.methods.begin());
  return {training, training.ProblemsOf(method), method};
}

// Lower is better.
std::pair<double, double> Demerit(const SettingScore& score) {
  constexpr double kGrid = 1e9;  // Equal rates may differ in their rounding.
  return {-std::round(score.rate.value * kGrid), std::isnan(score.ert) ? kInfinity : score.ert};
}

}  // namespace

std::vector<SettingScore> ScoreSettings(const std::vector<Subject>& methods,
                                        const Comparison& training, const Cost& cost) {
  std::map<std::string, std::vector<Subject>> groups;
  for (const Subject& method : methods) groups[method.group].push_back(method);
  std::vector<SettingScore> scores;
  for (const auto& [group, settings] : groups) {
    if (settings.size() == 1) continue;
    for (const Subject& setting : settings) {
      const Sample sample = SampleOf(setting, training);
      if (sample.problems.empty() || sample.problems != SampleOf(settings[0], training).problems) {
        throw InputError(
            Printable(fmt::format("the settings of '{}' cannot be compared, since they did not all "
                                  "run on the same problems of the tuning",
                                  group)));
      }
      scores.push_back({setting, ShareOf(sample), Evaluate(Measure::kErt, cost, sample).value});
    }
    std::ranges::min_element(std::span(scores).last(settings.size()), {}, Demerit)->chosen = true;
  }
  return scores;
}

Tuning Tune(const std::string& tag, const Comparison& training, const Cost& cost,
            Dataset& dataset) {
  RequireHeldOut(tag, dataset);
  const auto tagged = [&](const LoggedRun& run) {
    return dataset.problems[run.problem].study == tag;
  };
  std::map<int, Subject> shown;
  for (const LoggedRun& run : dataset.runs) {
    if (!tagged(run)) shown.try_emplace(run.log->method(), dataset.methods[run.log->method()]);
  }
  if (shown.empty()) {
    throw InputError(Printable(fmt::format(
        "every run has the tag '{}', so none is left to show the chosen settings on", tag)));
  }
  std::vector<Subject> methods;
  methods.reserve(shown.size());
  for (const auto& entry : shown) methods.push_back(entry.second);
  Tuning tuning = {tag, cost, ScoreSettings(methods, training, cost)};
  for (const SettingScore& score : tuning.scores) {
    const auto is_it = [&](const auto& entry) {
      return entry.second.label() == score.method.label();
    };
    if (!score.chosen) std::erase_if(shown, is_it);
  }
  std::erase_if(dataset.runs, [&](const LoggedRun& run) {
    return tagged(run) || !shown.contains(run.log->method());
  });
  return tuning;
}

}  // namespace qdlab
