#include "qdlab/cli/commands/solve_setup.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <memory>

#include "qdlab/core/error.h"
#include "qdlab/experiments/store/run_source.h"
#include "qdlab/experiments/suite/suite_grid.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"
#include "qdlab/testproblems/model_family.h"

namespace qdlab {
namespace {

// The operands are a problem's name, or a model file and then its data files.
Family FamilyNamed(const Arguments& arguments, const Registry& registry) {
  const std::vector<std::string>& operands = arguments.operands;
  const std::string& name = operands[0];
  std::error_code ignored;
  const bool is_file = (name.find_first_of("./") != std::string::npos ||
                        std::filesystem::is_regular_file(name, ignored)) &&
                       std::ranges::count(registry.families(), name, &Family::name) == 0;
  if (!is_file) {
    const Family& family = registry.FindFamily(Printable(name));
    if (operands.size() == 1) return family;
    throw InputError(fmt::format("unexpected argument '{}'; only a model file takes data files",
                                 Printable(operands[1])));
  }
  const std::string text = ReadFile(name, Model::kLargestFile);
  const Model model(name, text,
                    {.data = {operands.begin() + 1, operands.end()},
                     .read = ReadFromFolder({}),
                     .encoding = arguments.Text("encoding").value_or("")});
  for (const std::string& warning : model.warnings()) Warn(warning);
  return ModelFamily(name, text, model);
}

NamedSetup FromOperand(const Arguments& arguments, const Registry& registry) {
  if (arguments.operands.empty())
    throw InputError("name a problem or a model file, or give --from and --run");
  if (arguments.Has("run")) throw InputError("--run needs --from");
  const Family family = FamilyNamed(arguments, registry);
  const Settings settings = arguments.Assignments("set", family.parameters);
  const std::int64_t seed =
      arguments.Integer("instance-seed", 0).value_or(arguments.Integer("seed", 0).value_or(0));
  NamedSetup setup;
  setup.problem = family.name + DescribeSettings(settings, family.parameters);
  try {
    setup.instance =
        family.make(settings, {DeriveSeed(seed, "instance"), DeriveSeed(seed, "standard start")});
  } catch (const std::bad_alloc&) {
    throw OutOfMemory("the problem " + setup.problem);
  }
  setup.start = setup.instance.start;
  // `fast` needs the pieces, which a black box does not show.
  const bool black_box = setup.instance.problem->shape().offers == Access::kSubgradients;
  setup.method =
      registry.FindMethod(arguments.Text("method").value_or(black_box ? "bundle" : "fast"));
  return setup;
}

NamedSetup FromStoredRun(const Arguments& arguments, const Registry& registry) {
  if (!arguments.operands.empty()) throw InputError("--from gives the problem, so name none");
  RunSource source(arguments.Required("from"), kTableOnly);
  const RunRecord run = FindRun(source, arguments.Required("run"));
  const auto shared_study = std::make_shared<Study>(source.header().study);
  Study& study = *shared_study;
  const auto binding = std::make_shared<Binding>(study, registry, arguments.Has("trust"));
  ProblemCase& problem = study.problems[study.cells[run.cell].problem];
  MethodCase& method = study.methods[study.cells[run.cell].method];
  if (const std::string name = arguments.Text("method").value_or(method.name);
      name != method.name) {
    // What the suite chose carries over, where the other method has such a parameter.
    const Method& other = registry.FindMethod(name);
    const Settings defaults = method.outside
                                  ? method.settings
                                  : Resolve(registry.FindMethod(method.name).parameters, {}, "");
    std::erase_if(method.settings, [&](const auto& setting) {
      return FindParameter(other.parameters, setting.first) == nullptr ||
             method.unkeyed.contains(setting.first) ||
             (defaults.contains(setting.first) && defaults.at(setting.first) == setting.second);
    });
    method.name = name;
    method.outside = {};
    method.counts_qps = other.counts_qps;
  }
  if (arguments.Has("set")) {
    const std::vector<Parameter>& parameters = binding->FamilyOf(run.cell).parameters;
    for (const auto& [name, value] : arguments.Assignments("set", parameters)) {
      problem.settings[name] = value;
    }
    problem.label = problem.name + DescribeSettings(problem.settings, parameters);
  }
  if (const std::optional<std::int64_t> seed = arguments.Integer("instance-seed", 0))
    problem.seed = *seed;
  // A default that followed another parameter goes on following it, if a flag changes that one.
  for (const std::string& name : method.unkeyed) method.settings.erase(name);
  NamedSetup setup = {binding->Prepare(run.cell, run.replicate), problem.label};
  setup.method = method.outside ? Method{.name = method.name, .counts_qps = false}
                                : registry.FindMethod(method.name);
  if (!method.outside && !method.restart && problem.transform.empty()) return setup;
  if (arguments.Has("starts")) {
    throw InputError(
        "--starts does not go with a stored run that restarts, is transformed or is of an outside "
        "method");
  }
  if (method.outside) {
    for (const char* flag : {"option", "delta", "m", "set", "instance-seed"}) {
      if (!arguments.Has(flag)) continue;
      throw InputError(fmt::format("--{} does not go with an outside method; see `extract`", flag));
    }
  }
  setup.stored = [shared_study, binding, run](ConstSpan start, const Options& options) {
    return binding->Solve(run.cell, run.replicate, start, options);
  };
  return setup;
}

}  // namespace

void OverrideBudget(const Arguments& arguments, Budget& budget) {
  // As in a suite, a limit in another currency lifts the default one on iterations.
  if (!arguments.Has("from") &&
      (arguments.Has("max-qps") || arguments.Has("max-evals") || arguments.Has("max-seconds"))) {
    budget.iterations = Budget::kUnlimited;
  }
  budget.iterations = arguments.Integer("max-iterations", 0).value_or(budget.iterations);
  budget.qps = arguments.Integer("max-qps", 0).value_or(budget.qps);
  budget.evals = arguments.Integer("max-evals", 1).value_or(budget.evals);
  budget.seconds = arguments.Number("max-seconds").value_or(budget.seconds);
}

std::vector<Flag> InstanceFlags() {
  return {{"set", "NAME=VALUE", "set a parameter of the problem; may be repeated", 0, true},
          {"encoding", "NAME", "of a model and its data, if not UTF-8; such as windows-1252"},
          {"x0", "X1,X2,...", "start here"},
          {"seed", "N", "seed for the method's draws and the problem's random data (default 0)"},
          {"instance-seed", "N", "another seed for the problem's random data"}};
}

NamedSetup SetUpRun(const Arguments& arguments, const Registry& registry) {
  NamedSetup setup =
      arguments.Has("from") ? FromStoredRun(arguments, registry) : FromOperand(arguments, registry);
  setup.start = arguments.Numbers("x0").value_or(setup.start);
  if (setup.start.size() != setup.instance.start.size()) {
    throw InputError(fmt::format("the start has {}, but '{}' has {}",
                                 Plural(std::ssize(setup.start), "value"), setup.problem,
                                 Plural(std::ssize(setup.instance.start), "variable")));
  }
  Options& options = setup.options;
  options.seed = arguments.Integer("seed", 0).value_or(options.seed);
  if (arguments.Has("target")) options.target = arguments.Number("target");
  OverrideBudget(arguments, options.budget);
  for (const auto& [name, value] : arguments.Assignments("option", setup.method.parameters))
    options.settings[name] = value;
  for (const char* name : {"delta", "m"}) {
    if (const std::optional<double> value = arguments.Number(name)) options.settings[name] = *value;
  }
  if (arguments.Has("no-stop-check") &&
      FindParameter(setup.method.parameters, "stop_check") != nullptr) {
    options.settings["stop_check"] = 0;
  }
  return setup;
}

}  // namespace qdlab
