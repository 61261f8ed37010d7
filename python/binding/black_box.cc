// Problems that show no pieces: qdlab.blackbox and qdlab.dc. Their functions are called with no
// Python code in between, since a cheap function would cost less than that code.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "qdlab/core/error.h"
#include "qdlab/python/binding/named_problem.h"

namespace qdlab {
namespace {

// One of the user's functions. The caller holds the GIL.
class BoxFunction {
 public:
  BoxFunction(const std::string& name, py::object function)
      : function_(Share(std::move(function))),
        name_(name),
        value_name_("the value of " + name),
        gradient_name_("the subgradient of " + name) {}

  // For one that returns f alone.
  [[nodiscard]] double Value(ConstSpan x) const {
    return NumberOf((*function_)(CopyOf(x)), value_name_);
  }

  // For one that returns f and a subgradient.
  [[nodiscard]] double Value(ConstSpan x, Span gradient) const {
    const py::object result = (*function_)(CopyOf(x));
    if (!(PyTuple_Check(result.ptr()) || PyList_Check(result.ptr())) || py::len(result) != 2) {
      throw InputError(fmt::format(
          "{} must return the pair f, subgradient, but returned {}; for values alone, use "
          "qdlab.blackbox(f, start, subgradient=False)",
          name_, std::string(py::str(py::module_::import("reprlib").attr("repr")(result)))));
    }
    const auto pair = py::reinterpret_borrow<py::sequence>(result);
    const double value = NumberOf(pair[0], value_name_);
    // Outside its domain a function has no subgradient to give.
    if (!std::isfinite(value)) {
      std::ranges::fill(gradient, kNan);
      return value;
    }
    const Array given = VectorOf(pair[1], gradient_name_);
    if (given.entries().size() != x.size()) {
      throw InputError(fmt::format("{} has {} entries, but there are {} variables", gradient_name_,
                                   given.entries().size(), x.size()));
    }
    std::ranges::copy(given.entries(), gradient.begin());
    return value;
  }

 private:
  SharedObject function_;
  std::string name_, value_name_, gradient_name_;
};

// One function, or the difference f1 - f2 of two. Their subgradients come with the values, so the
// point's scratch holds g1, g2, f1 and f2.
class BlackBox final : public Problem {
 public:
  BlackBox(int variables, Access offers, std::vector<BoxFunction> parts)
      : shape_{.variables = variables, .offers = offers}, parts_(std::move(parts)) {}

  [[nodiscard]] const Shape& shape() const override { return shape_; }

  void Evaluate(Point& point) const override {
    const py::gil_scoped_acquire held;
    if (shape_.offers == Access::kValues) {
      point.objective = parts_[0].Value(point.x);
      return;
    }
    const std::size_t n = point.x.size();
    point.scratch.assign(2 * n + 2, 0);
    const Span values = Span(point.scratch).last(2);
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      values[k] = parts_[k].Value(point.x, Span(point.scratch).subspan(k * n, n));
    }
    // An infinite f2 marks the end of its domain, and not an objective that is unbounded.
    point.objective = std::isfinite(values[1]) ? values[0] - values[1] : kNan;
  }

  void Differentiate(const Point& point, std::span<const std::int32_t> /*pieces*/,
                     Derivatives& out) const override {
    if (shape_.offers == Access::kValues) throw InputError("the black box offers only values");
    const std::size_t n = point.x.size();
    for (std::size_t k = 0; k < n; ++k) out.b[k] = point.scratch[k] - point.scratch[n + k];
  }

  bool SplitDc(const Point& point, DcParts& out) const override {
    if (parts_.size() == 1) return false;
    const auto g1 = point.scratch.begin();
    const auto g2 = g1 + shape_.variables;
    const auto values = g2 + shape_.variables;
    out.g1.assign(g1, g2);
    out.g2.assign(g2, values);
    out.f1 = values[0];
    out.f2 = values[1];
    return true;
  }

 private:
  Shape shape_;
  std::vector<BoxFunction> parts_;
};

// `functions` has one or two, by the names that messages give them.
NamedProblem MakeBlackBox(py::handle frame, const py::dict& functions, bool subgradients) {
  std::vector<BoxFunction> parts;
  for (const py::handle name : functions.attr("keys")()) {
    parts.emplace_back(name.cast<std::string>(), functions[name]);
  }
  const auto variables = static_cast<int>(py::len(frame.attr("start")));
  const Access offers = subgradients ? Access::kSubgradients : Access::kValues;
  return ProblemInFrame(std::make_shared<BlackBox>(variables, offers, std::move(parts)), {}, frame);
}

}  // namespace

void BindBlackBoxes(py::module_& module) { module.def("black_box", MakeBlackBox); }

}  // namespace qdlab
