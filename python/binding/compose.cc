// Form (1.1) from Python callables. qdlab/_functions.py checks what they return. An exception from
// one passes through the solver to the caller.

#include <algorithm>
#include <memory>
#include <optional>

#include "qdlab/core/ranking.h"
#include "qdlab/python/binding/named_problem.h"

namespace qdlab {
namespace {

// The Jacobian of a qdlab._functions.Function at a point. It needs the GIL while it lives.
class PythonJacobian {
 public:
  PythonJacobian(py::handle function, ConstSpan x)
      : variables_(static_cast<std::int32_t>(x.size())) {
    const py::object given = function.attr("jacobian")(CopyOf(x));
    if (!py::isinstance<py::tuple>(given)) {
      values_ = Array(given);
      return;
    }
    const py::tuple parts = given;
    const Array start(parts[0]);
    const Array columns(parts[1]);
    start_.assign(start.entries().begin(), start.entries().end());
    columns_.assign(columns.entries().begin(), columns.entries().end());
    values_ = Array(parts[2]);
  }

  // Valid while this object is.
  [[nodiscard]] Row operator[](std::int64_t row) const {
    const double* const values = values_.entries().data();
    if (start_.empty()) return {values + row * variables_, nullptr, variables_};
    const auto size = static_cast<std::int32_t>(start_[row + 1] - start_[row]);
    return {values + start_[row], size == variables_ ? nullptr : columns_.data() + start_[row],
            size};
  }

 private:
  std::int32_t variables_;
  std::vector<std::int64_t> start_;  // Empty if it is dense.
  std::vector<std::int32_t> columns_;
  Array values_;
};

Row KeptRow(const Row& row, Derivatives& out) {
  const Span values = out.Allocate(row.size);
  std::copy_n(row.values, row.size, values.begin());
  if (row.indices == nullptr) return {values.data(), nullptr, row.size};
  const std::span<std::int32_t> indices = out.AllocateIndices(row.size);
  std::copy_n(row.indices, row.size, indices.begin());
  return {values.data(), indices.data(), row.size};
}

// The groups that one Max, Abs, Norm or SumLargest makes of its function's values r.
class ComposedTerm {
 public:
  ComposedTerm(py::handle term, Shape& shape)
      : function_(Share(term.attr("function"))), first_(shape.pieces()) {
    const auto kind = term.attr("kind").cast<std::string>();
    const auto count = function_->attr("size").cast<int>();
    kind_ = kind == "Abs" ? Kind::kAbs : kind == "Norm" ? Kind::kNorm : Kind::kRanked;
    if (kind_ == Kind::kRanked) shape.AddGroup(count, {.k = term.attr("k").cast<int>()});
    if (kind_ == Kind::kNorm) shape.AddNorm(count);
    for (int k = 0; kind_ == Kind::kAbs && k < count; ++k) shape.AddGroup(2);
    end_ = shape.pieces();
  }

  void Evaluate(Point& point) const {
    const Array given(function_->attr("values")(CopyOf(point.x)));
    const ConstSpan values = given.entries();
    double* piece = &point.pieces[first_];
    if (kind_ == Kind::kNorm) {
      // Rounding must not put a component above the length. NaN stays, as the first argument.
      *piece++ = std::max(Norm(values), Maximum(values));
    }
    for (const double value : values) {
      *piece++ = value;
      if (kind_ == Kind::kAbs) *piece++ = -value;
    }
  }

  void Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                     Derivatives& out) const {
    const std::span own(std::ranges::lower_bound(pieces, first_),
                        std::ranges::lower_bound(pieces, end_));
    if (own.empty()) return;
    const PythonJacobian jacobian(*function_, point.x);
    for (std::size_t k = 0; k < own.size(); ++k) {
      const int position = own[k] - first_;
      Row& row = out.gradient[own[k]];
      if (kind_ == Kind::kAbs) {
        const bool negative = position % 2 == 1;
        const bool has_twin = negative && k > 0 && own[k - 1] == own[k] - 1;
        row = has_twin ? out.gradient[own[k] - 1] : KeptRow(jacobian[position / 2], out);
        row.scale = negative ? -1 : 1;
      } else if (kind_ == Kind::kRanked) {
        row = KeptRow(jacobian[position], out);
      } else {
        row = position == 0 ? LengthGradient(point, jacobian, out)
                            : KeptRow(jacobian[position - 1], out);
      }
    }
  }

 private:
  enum class Kind : std::uint8_t { kRanked, kAbs, kNorm };

  Row LengthGradient(const Point& point, const PythonJacobian& jacobian, Derivatives& out) const {
    const double length = point.pieces[first_];
    const Span gradient = out.Allocate(point.x.size());
    std::ranges::fill(gradient, 0.0);
    for (int piece = first_ + 1; length != 0 && piece < end_; ++piece) {
      Axpy(point.pieces[piece] / length, jacobian[piece - first_ - 1], gradient);
    }
    return {gradient.data(), nullptr, static_cast<std::int32_t>(gradient.size())};
  }

  SharedObject function_;
  Kind kind_;
  int first_, end_;  // Its pieces.
};

// `parts` is a qdlab._compose.Parts.
class ComposedProblem final : public Problem {
 public:
  ComposedProblem(int variables, const py::object& parts)
      : shape_{.variables = variables,
               .additive = parts.attr("additive").cast<bool>(),
               .evals_per_gradient = parts.attr("evals_per_gradient").cast<std::int64_t>()},
        parts_(Share(parts)) {
    for (const py::handle term : parts.attr("terms")) terms_.emplace_back(term, shape_);
  }

  [[nodiscard]] const Shape& shape() const override { return shape_; }

  void Evaluate(Point& point) const override {
    const py::gil_scoped_acquire held;
    for (const ComposedTerm& term : terms_) term.Evaluate(point);
    if (!point.lifted) GroupValues(shape_, point.pieces, point.maxima);
    point.objective = parts_->attr("outer")(CopyOf(point.x), CopyOf(point.maxima)).cast<double>();
    point.violation = 0;
  }

  void Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                     Derivatives& out) const override {
    const py::gil_scoped_acquire held;
    const py::tuple outer = parts_->attr("outer_gradient")(CopyOf(point.x), CopyOf(point.maxima));
    std::ranges::copy(Array(outer[0]).entries(), out.b.begin());
    std::ranges::copy(Array(outer[1]).entries(), out.a.begin());
    for (const ComposedTerm& term : terms_) term.Differentiate(point, pieces, out);
  }

 private:
  Shape shape_;
  SharedObject parts_;
  std::vector<ComposedTerm> terms_;
};

// A function with a value for each of several constraints. Constrain asks for one row at a time, so
// this keeps the answers at the last point.
class ConstraintBlock {
 public:
  explicit ConstraintBlock(py::object function) : function_(std::move(function)) {}

  // Every evaluation begins at row 0, which always calls the function: its data may have changed.
  double Value(int row, ConstSpan x) {
    if (row == 0 || !std::ranges::equal(x, values_at_)) {
      // Another thread may run during the call, so the members change only after it.
      values_ = Array(function_.attr("values")(CopyOf(x))).Copy();
      values_at_.assign(x.begin(), x.end());
      jacobian_at_.clear();
    }
    return values_[row];
  }

  void AddGradient(int row, ConstSpan x, Span gradient) {
    if (!std::ranges::equal(x, jacobian_at_)) {
      jacobian_ = PythonJacobian(function_, x);
      jacobian_at_.assign(x.begin(), x.end());
    }
    Axpy(1, jacobian_.value()[row], gradient);
  }

 private:
  py::object function_;
  Vector values_at_, values_;
  Vector jacobian_at_;
  std::optional<PythonJacobian> jacobian_;
};

void AddConstraintRows(py::handle function, bool equality, std::vector<ConstraintRow>& rows) {
  const std::shared_ptr<ConstraintBlock> block(
      new ConstraintBlock(py::reinterpret_borrow<py::object>(function)), DeleteWithGil());
  const auto count = function.attr("size").cast<int>();
  for (int row = 0; row < count; ++row) {
    const Smooth smooth = {[block, row](ConstSpan x) {
                             const py::gil_scoped_acquire held;
                             return block->Value(row, x);
                           },
                           [block, row](ConstSpan x, Span gradient) {
                             const py::gil_scoped_acquire held;
                             block->AddGradient(row, x, gradient);
                           }};
    rows.push_back({.pieces = {smooth}, .equality = equality});
  }
}

NamedProblem Compose(py::handle frame, const py::object& parts) {
  std::vector<ConstraintRow> rows;
  for (const py::handle c : parts.attr("inequalities")) AddConstraintRows(c, false, rows);
  for (const py::handle c : parts.attr("equalities")) AddConstraintRows(c, true, rows);
  const auto variables = static_cast<int>(py::len(frame.attr("start")));
  return ProblemInFrame(std::make_shared<ComposedProblem>(variables, parts), std::move(rows),
                        frame);
}

}  // namespace

void BindCompose(py::module_& module) { module.def("compose", Compose); }

}  // namespace qdlab
