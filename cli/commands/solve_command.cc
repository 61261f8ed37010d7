#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

#include "qdlab/analysis/subject.h"
#include "qdlab/cli/commands/multipliers.h"
#include "qdlab/cli/commands/solve_setup.h"
#include "qdlab/cli/commands/trace.h"
#include "qdlab/cli/interrupts.h"
#include "qdlab/cli/json.h"
#include "qdlab/core/multistart.h"
#include "qdlab/plots/output/plot_file.h"
#include "qdlab/plots/path_figure.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

Json SolutionJson(const NamedSetup& setup, const Summary& summary) {
  Json json = {{"problem", setup.problem},
               {"method", setup.method.name},
               {"seed", static_cast<std::int64_t>(setup.options.seed)},
               {"status", Name(summary.status)},
               {"certificate", Name(summary.certificate)},
               {"message", summary.message},
               {"stationarity", summary.stationarity},
               {"f", summary.f},
               {"best_known", setup.instance.best_known.value_or(kNan)}};
  if (setup.instance.problem->shape().has_constraints) json["violation"] = summary.violation;
  json["x"] = summary.x;
  if (!setup.instance.variable_names.empty()) json["names"] = setup.instance.variable_names;
  AddMultipliers(setup.instance, summary.multipliers, json);
  AddCounts(summary.counts, setup.method.counts_qps || summary.counts.qps > 0, json);
  json["own_counts"] = summary.own_counts;
  json["seconds"] = summary.seconds;
  return json;
}

void PrintSolution(const NamedSetup& setup, const Summary& summary) {
  constexpr std::size_t kMostShown = 200;
  const Counts& counts = summary.counts;
  TextRows rows = {{"problem", setup.problem},
                   {"method", setup.method.name},
                   {"status", fmt::format("{}{}{}", Name(summary.status),
                                          summary.message.empty() ? "" : ": ", summary.message)},
                   {"certificate", std::string(Name(summary.certificate))}};
  if (!std::isnan(summary.stationarity))
    rows.push_back({"stationarity", fmt::format("{:.3g}", summary.stationarity)});
  rows.push_back({"f", fmt::format("{:.12g}", summary.f)});
  if (setup.instance.best_known)
    rows.push_back({"best known", fmt::format("{:.12g}", *setup.instance.best_known)});
  if (setup.instance.problem->shape().has_constraints)
    rows.push_back({"violation", fmt::format("{:.3g}", summary.violation)});
  const auto with_check = [](std::int64_t count, std::int64_t check) {
    return check == 0 ? std::to_string(count)
                      : fmt::format("{}, and {} in the last stop check", count, check);
  };
  rows.push_back({"iterations", std::to_string(counts.iterations)});
  if (setup.method.counts_qps || counts.qps > 0) {
    rows.push_back({"QPs", with_check(counts.qps, counts.stop_qps)});
  }
  if (counts.hessian_evals > 0) rows.push_back({"Hessians", std::to_string(counts.hessian_evals)});
  for (const auto& [name, count] : summary.own_counts)
    rows.push_back({name, std::to_string(count)});
  rows.push_back({"evaluations", with_check(counts.f_evals, counts.stop_evals)});
  rows.push_back({"gradients", std::to_string(counts.grad_evals)});
  if (counts.rescues > 0) rows.push_back({"rescues", std::to_string(counts.rescues)});
  if (counts.restarts > 0) rows.push_back({"restarts", std::to_string(counts.restarts)});
  rows.insert(rows.end(), {{"seconds", fmt::format("{:.3g}", summary.seconds)}, {}});
  for (std::size_t k = 0; k < std::min(summary.x.size(), kMostShown); ++k) {
    rows.push_back({VariableName(setup.instance, k), fmt::format("{:.12g}", summary.x[k])});
  }
  if (summary.x.size() > kMostShown)
    rows.push_back({"...", fmt::format("--json prints all {}", summary.x.size())});
  fmt::print("{}{}", TextTable(rows), MultipliersText(setup.instance, summary.multipliers));
}

void PrintMinima(const MultistartSummary& result) {
  TextRows rows = {{"minimum", "f", "starts", "best run"}};
  for (const Minimum& minimum : result.minima) {
    rows.push_back({std::to_string(rows.size()), fmt::format("{:.10g}", minimum.best.f),
                    std::to_string(minimum.hits), fmt::format("start {}", minimum.start)});
  }
  fmt::print("\n{}", TextTable(rows, "rrr"));
  if (result.unfinished > 0)
    fmt::print("{} ended at no minimum.\n", Plural(result.unfinished, "start"));
}

void AddMinima(const MultistartSummary& result, int starts, Json& json) {
  Json minima = Json::array();
  for (const Minimum& minimum : result.minima) {
    minima.push_back({{"f", minimum.best.f},
                      {"x", minimum.best.x},
                      {"hits", minimum.hits},
                      {"start", minimum.start},
                      {"status", Name(minimum.best.status)}});
  }
  json["starts"] = starts;
  json["minima"] = minima;
  json["unfinished"] = result.unfinished;
}

void Solve(const Arguments& arguments, const Registry& registry) {
  const MultistartOptions multistart = {
      .starts = static_cast<int>(arguments.Integer("starts", 1, 1'000'000).value_or(1)),
      .jobs = arguments.Jobs(),
      .radius = arguments.NumberIn("start-radius", 0, 1e100).value_or(1)};
  std::optional<PlotFile> plot;
  if (const std::optional<std::string> name = arguments.Text("plot")) {
    Permission permission = {arguments.Has("force"),
                             {arguments.operands.begin(), arguments.operands.end()}};
    permission.inputs.emplace_back(arguments.Text("from").value_or(""));
    plot.emplace(*name, permission);
  }
  NamedSetup setup = SetUpRun(arguments, registry);
  if (!arguments.Has("method") && !arguments.Has("from") && setup.method.name != "fast") {
    Warn(fmt::format("fast needs the pieces, which a black box hides; the method is {}",
                     setup.method.name));
  }
  setup.instance.start = setup.start;
  setup.options.cancel = &CatchInterrupts();
  const bool json = arguments.Has("json");
  const bool traced = arguments.Has("trace");

  Json trace = Json::array();
  Path path = {setup.method.name, MethodRank(setup.method.name)};
  Options watched = setup.options;
  if (traced || plot) {
    watched.on_iteration = [&](const Iteration& iteration) {
      if (plot) path.Add(iteration);
      if (traced && !json) PrintIteration(iteration);
      if (traced && json && iteration.winner != Winner::kStart) {
        trace.push_back(IterationJson(iteration, setup.instance.problem->shape().has_constraints,
                                      setup.method.counts_qps));
      }
    };
  }
  MultistartSummary result;
  if (arguments.Has("starts")) {
    result = Multistart(setup.instance, multistart, setup.options, setup.method);
    // The best run is made again to be watched, which its seed allows.
    setup.start =
        MultistartPoint(setup.instance, multistart, setup.options.seed, result.best_start);
    watched.seed = MultistartSeed(setup.options.seed, result.best_start);
    if (watched.on_iteration && result.best.limit != Limit::kCancelled)
      static_cast<void>(Minimize(*setup.instance.problem, setup.start, watched, setup.method));
  } else {
    result.best = setup.stored
                      ? setup.stored(setup.start, watched)
                      : Minimize(*setup.instance.problem, setup.start, watched, setup.method);
  }

  if (json) {
    Json solution = SolutionJson(setup, result.best);
    if (arguments.Has("starts")) AddMinima(result, multistart.starts, solution);
    if (traced) solution["trace"] = trace;
    PrintJson(solution);
  } else {
    if (traced) fmt::print("\n");
    PrintSolution(setup, result.best);
    if (arguments.Has("starts")) PrintMinima(result);
  }
  if (result.best.limit == Limit::kCancelled) {
    throw std::runtime_error("interrupted; this is the best point so far");
  }
  if (plot && !plot->Write(PathFigure(setup.problem, setup.instance, {path})))
    Warn(kInstallGnuplot);
}

}  // namespace

Command SolveCommand() {
  Command command = {
      .name = "solve",
      .summary = "minimize one problem",
      .operands = "NAME|FILE.mod [FILE.dat ...]",
      .min_operands = 0,
      .max_operands = Command::kMany,
      .description =
          "Minimizes a built-in problem or a model file. Without a limit, a run ends after 10000 "
          "iterations.",
      .flags = InstanceFlags(),
      .examples = {"solve cb2", "solve kinks --set n=10 --method random --delta inf --trace",
                   "solve joki10 --starts 50"},
      .run = Solve};
  command.flags.insert(
      command.flags.end(),
      {{"method", "NAME",
        "one of the methods that `list` shows (default: fast, or bundle for a black box)"},
       {"delta", "D", "pieces this close to their maximum enter the model; may be inf"},
       {"m", "M", "the line search's parameter"},
       {"option", "NAME=VALUE", "set any parameter of the method; may be repeated", 0, true},
       {"no-stop-check", "", "stop without trying the rest of B(x, delta)"},
       {"max-iterations", "N", "limit on steps; 0 only evaluates the start"},
       {"max-qps", "N", "limit on QPs"},
       {"max-evals", "N", "limit on evaluations"},
       {"max-seconds", "S", "limit on time"},
       {"target", "F", "stop once f is at least this good"},
       {"starts", "N", "also try N - 1 random starts, and list the minima; limits hold for each"},
       {"start-radius", "R", "scale the box of random starts"},
       {"jobs", "N", "threads for --starts (default: all cores)", 'j'},
       {"from", "FILE.h5", "take the problem, start, seed and options of a stored run"},
       {"run", "ID", "that run's run_id, or its first digits"},
       {"trust", "", "run that run's outside method, which may be any code"},
       {"trace", "", "print every step"},
       {"plot", "FILE", "draw the path, as .svg, .pdf or .png"},
       {"force", "", "let --plot replace files that it did not write, or that were edited"},
       {"json", "", "print one JSON object"}});
  return command;
}

}  // namespace qdlab
