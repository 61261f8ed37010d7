// Result files hold no iterates, so a path is drawn by making its run again.

#include <algorithm>
#include <optional>

#include "qdlab/core/error.h"
#include "qdlab/experiments/run/execute.h"
#include "qdlab/plots/exhibits/exhibits.h"
#include "qdlab/plots/path_figure.h"

namespace qdlab {
namespace {

constexpr std::size_t kMostPaths = 8;

// Empty unless the run comes out as it is stored.
std::optional<Path> Retrace(const Trial& trial, const Subject& problem, Binding& binding) {
  Path path;
  const RunRecord run =
      Execute(binding, trial.run->cell, 0, {.on_iteration = [&](const Iteration& iteration) {
                const auto evaluations = static_cast<double>(iteration.counts.f_evals);
                if (evaluations <= trial.Spent(Cost::kEvals)) path.Add(iteration);
              }});
  const bool same = std::ranges::count(path.f, problem.InUsersSense(trial.f())) > 0;
  return same && run.start_hash == trial.run->start ? std::optional(path) : std::nullopt;
}

}  // namespace

std::vector<Panel> StoredPaths(const View& view, int problem, const Replayer& replayer) {
  const Subject& subject = view.problems[problem];
  if (subject.variables < 1 || subject.variables > 2) return {};
  std::vector<Path> paths;
  Instance instance;
  for (const int method : view.AllMethods()) {
    const Trials& trials = view.Runs(problem, method);
    const auto first =
        std::ranges::find_if(trials, [](const Trial& trial) { return trial.run->cell >= 0; });
    if (first == trials.end() || paths.size() == kMostPaths) continue;
    const std::optional<ResultHeader>& header = replayer.sources[first->run->log->source()].header;
    if (!header) continue;
    try {
      Binding binding(header->study, replayer.registry, replayer.trust);
      std::optional<Path> path = Retrace(*first, subject, binding);
      if (!path) continue;
      path->label = view.methods[method].label();
      paths.push_back(std::move(*path));
      instance = binding.Prepare(first->run->cell, 0).instance;
    } catch (const InputError&) {  // Another program's method or problem, or code not trusted.
      continue;
    }
  }
  return paths.empty() ? std::vector<Panel>() : PathFigure(subject.label(), instance, paths).panels;
}

}  // namespace qdlab
