#include "qdlab/python/binding/named_problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "qdlab/support/text.h"

namespace qdlab {

py::object NamedProblem::Ask(py::handle x, const Question& question) {
  const Options unlimited;
  Oracle oracle(*instance.problem, unlimited);
  try {
    return question(oracle, VectorOf(x, "the point").entries());
  } catch (const RunEnded&) {
    // With no limits, only a question that the problem cannot answer ends a run.
    Raise("NotApplicable", oracle.summary().message);
  }
}

NamedProblem ProblemInFrame(std::shared_ptr<const Problem> objective,
                            std::vector<ConstraintRow> rows, py::handle frame) {
  const auto vector = [&](const char* name) { return Array(frame.attr(name)).Copy(); };
  const Restrictions restrictions = {vector("lower"), vector("upper"), std::move(rows)};
  Instance instance = {.problem = std::move(objective),
                       .start = vector("start"),
                       .best_known = frame.attr("best_known").cast<std::optional<double>>()};
  const auto finite = [](double bound) { return std::isfinite(bound); };
  const bool bounded = std::ranges::any_of(restrictions.lower, finite) ||
                       std::ranges::any_of(restrictions.upper, finite);
  if (bounded || !restrictions.rows.empty()) {
    instance.problem = Constrain(instance.problem, restrictions);
  }
  // As for a model, the box of random starts is cut to the bounds.
  for (std::size_t k = 0; bounded && k < instance.start.size(); ++k) {
    const double lower = restrictions.lower[k];
    const double upper = restrictions.upper[k];
    const double centre = std::clamp(instance.start[k], lower, upper);
    const double half_width = std::max(1.0, std::abs(centre));
    instance.lower.push_back(std::max(lower, centre - half_width));
    instance.upper.push_back(std::min(upper, centre + half_width));
  }
  NamedProblem problem(frame.attr("name").cast<std::string>(), std::move(instance),
                       frame.attr("recipe"));
  problem.calls_python = true;
  return problem;
}

const Instance& InstanceOf(py::handle problem) {
  return problem.cast<const NamedProblem&>().instance;
}

void BindProblem(py::module_& module) {
  py::class_<NamedProblem, Answerer>(module, "Problem",
                                     "A problem with its start, from qdlab.problem, from_numpy, "
                                     "compose, blackbox or dc. Its calls "
                                     "are those of an Oracle, but nothing counts them.")
      .def("__reduce__", [](const NamedProblem& self) { return self.recipe(); })
      .def_readonly("recording", &NamedProblem::recording,
                    "For a problem of from_numpy, the bytes that a result file keeps; else None.")
      .def_property_readonly("name", [](const NamedProblem& self) { return TextOf(self.name); })
      .def_property_readonly(
          "start", [](const NamedProblem& self) { return CopyOf(self.instance.start); },
          "The standard start.")
      .def_property_readonly(
          "best_known", [](const NamedProblem& self) { return self.instance.best_known; },
          "The best known value, in the sense in which the problem was written, or None.")
      .def_property_readonly(
          "maximize", [](const NamedProblem& self) { return self.shape().maximize; },
          "Whether the problem was written as a maximization. Then `value` is minus its objective.")
      .def_property_readonly(
          "variable_names", [](const NamedProblem& self) { return self.instance.variable_names; },
          "A model's names for the entries of x. Empty if it has none.")
      .def(
          "random_start",
          [](const NamedProblem& self, std::uint64_t seed, py::handle radius) {
            Rng rng(seed);
            return CopyOf(RandomStart(self.instance, NumberOf(radius, "radius"), rng));
          },
          py::arg("seed"), py::arg("radius") = 1.0,
          "A point drawn from the problem's box of starts, scaled about its centre by `radius`.")
      .def(
          "check_derivatives",
          [](const NamedProblem& self, py::handle x) {
            return TextOf(
                WrongDerivatives(*self.instance.problem, VectorOf(x, "the point").entries()));
          },
          py::arg("x"),
          "Compares the derivatives at x with differences. Lists the wrong ones; empty if none is.")
      .def("__repr__", [](const NamedProblem& self) {
        return TextOf(fmt::format("<qdlab.Problem '{}' in {}>", self.name,
                                  Plural(self.shape().variables, "variable")));
      });
}

}  // namespace qdlab
