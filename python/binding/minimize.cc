// One run of a method on a problem.

#include <optional>

#include "qdlab/experiments/registry.h"
#include "qdlab/python/binding/named_problem.h"

namespace qdlab {
namespace {

py::dict DictOf(const Iteration& iteration) {
  py::dict dict = DictOf(iteration.counts);
  dict["x"] = CopyOf(iteration.x);
  dict["f"] = iteration.f;
  dict["violation"] = iteration.violation;
  dict["seconds"] = iteration.seconds;
  dict["own_counts"] = iteration.own_counts != nullptr ? *iteration.own_counts : OwnCounts();
  return dict;
}

py::dict DictOf(const Summary& summary) {
  py::dict dict = DictOf(summary.counts);
  dict["x"] = CopyOf(summary.x);
  dict["f"] = summary.f;
  dict["f_start"] = summary.f_start;
  dict["violation"] = summary.violation;
  dict["status"] = Name(summary.status);
  dict["certificate"] = Name(summary.certificate);
  dict["limit"] = Name(summary.limit);
  dict["message"] = TextOf(summary.message);
  dict["stationarity"] = summary.stationarity;
  dict["multipliers"] = CopyOf(summary.multipliers);
  dict["access"] = Name(summary.access);
  dict["seconds"] = summary.seconds;
  dict["own_counts"] = summary.own_counts;
  return dict;
}

// As on the command line, a limit in another currency lifts the default one on iterations.
Budget BudgetFrom(const py::dict& limits) {
  Budget budget;
  if (!limits.empty()) budget.iterations = Budget::kUnlimited;
  if (limits.contains("iterations")) budget.iterations = limits["iterations"].cast<std::int64_t>();
  if (limits.contains("qps")) budget.qps = limits["qps"].cast<std::int64_t>();
  if (limits.contains("evals")) budget.evals = limits["evals"].cast<std::int64_t>();
  if (limits.contains("seconds")) budget.seconds = limits["seconds"].cast<double>();
  if (limits.contains("own")) budget.own = limits["own"].cast<OwnCounts>();
  return budget;
}

// `method` is a name, or a function for SolveInPython.
py::dict MinimizeProblem(const NamedProblem& problem, py::handle x0, const py::object& method,
                         const py::dict& settings, const py::dict& limits,
                         std::optional<double> target, std::uint64_t seed,
                         const py::object& callback) {
  const Vector start = VectorOf(x0, "x0").Copy();
  Options options = {.budget = BudgetFrom(limits), .target = target, .seed = seed};
  const bool named = py::isinstance<py::str>(method);
  Method solver = {.counts_qps = false,
                   .solve =
                       [&](Oracle& oracle, ConstSpan x, const Settings&) {
                         const py::gil_scoped_acquire held;
                         return SolveInPython(method, oracle, x);
                       },
                   .keeps_bounds = true};
  if (named) solver = TheRegistry().FindMethod(method.cast<std::string>());
  options.settings = SettingsOf(settings, solver.parameters, "method '" + solver.name + "'");
  if (!callback.is_none()) {
    options.on_iteration = [&](const Iteration& iteration) {
      const py::gil_scoped_acquire held;
      callback(DictOf(iteration));
    };
  }

  Summary summary;
  if (named && callback.is_none() && !problem.calls_python) {
    RunInterruptibly([&](const std::atomic<bool>& cancel) {
      options.cancel = &cancel;
      summary = Minimize(*problem.instance.problem, start, options, solver);
    });
  } else {
    // The user's code stays on the user's thread, and Ctrl-C is raised inside it.
    const py::gil_scoped_release released;
    summary = Minimize(*problem.instance.problem, start, options, solver);
  }
  py::dict result = DictOf(summary);
  for (const CountField& field : kCountFields) {
    if (field.of_qps && !solver.counts_qps && summary.counts.*field.member == 0)
      result[TextOf(field.name)] = py::none();
  }
  return result;
}

}  // namespace

void BindMinimize(py::module_& module) {
  module.def("minimize", MinimizeProblem);
  module.def("method_names", [] {
    std::vector<std::string> names;
    for (const Method& method : TheRegistry().methods()) names.push_back(method.name);
    return names;
  });
}

}  // namespace qdlab
