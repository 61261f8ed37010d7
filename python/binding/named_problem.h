#pragma once

#include <memory>
#include <string>
#include <utility>

#include "qdlab/core/constrained_problem.h"
#include "qdlab/python/binding/binding.h"

namespace qdlab {

// The class Problem: a problem outside any run. Threads can share it.
class NamedProblem final : public Answerer {
 public:
  NamedProblem(std::string problem_name, Instance its_instance, py::object its_recipe)
      : name(std::move(problem_name)),
        instance(std::move(its_instance)),
        recipe(std::move(its_recipe)) {}

  [[nodiscard]] const Shape& shape() const override { return instance.problem->shape(); }
  py::object Ask(py::handle x, const Question& question) override;

  std::string name;
  Instance instance;
  py::object recipe;  // Returns a function that makes it again and its arguments, for pickle.
  py::object recording = py::none();  // The bytes from which ReadRecording made it, if it did.
  bool calls_python = false;
};

// A problem whose functions are Python's. `frame` is a qdlab._functions.Frame, which has the start,
// the bounds and the names.
[[nodiscard]] NamedProblem ProblemInFrame(std::shared_ptr<const Problem> objective,
                                          std::vector<ConstraintRow> rows, py::handle frame);

// For what holds Python objects, and may be dropped by a thread that lacks the GIL.
struct DeleteWithGil {
  template <typename T>
  void operator()(const T* holder) const {
    const py::gil_scoped_acquire held;
    delete holder;
  }
};

using SharedObject = std::shared_ptr<const py::object>;
[[nodiscard]] inline SharedObject Share(py::object object) {
  return {new py::object(std::move(object)), DeleteWithGil()};
}

}  // namespace qdlab
