// Runs a GradientTape. gradient_builder.cc makes one.

#include "qdlab/model/graph/gradient_tape.h"

#include <algorithm>
#include <cmath>

namespace qdlab::ampl {
namespace {

// A zero factor wins over an infinite one, so that sqrt(x^2 + y^2) has the subgradient 0 at 0.
double Chain(double u, double v) {
  const double product = u * v;
  return std::isnan(product) && (u == 0 || v == 0) ? 0 : product;
}

}  // namespace

void GradientTape::Compute(int first_row, int end_row, const double* slots, double* work) const {
  const RowPlan& first = rows_[first_row];
  const RowPlan& end = rows_[end_row];
  std::copy(initial_.begin() + first.first_work, initial_.begin() + end.first_work,
            work + first.first_work);
  for (const Link& link :
       std::span(links_).subspan(first.first_link, end.first_link - first.first_link)) {
    double partial = slots[link.operand];
    if (link.op != Op::kLinear) {
      const Tape::Instruction& step = tape_.instruction(link.operand);
      partial = Partial(link.op, link.second, slots[step.a],
                        link.op == Op::kConstantPower ? step.constant : slots[step.b], partial);
    }
    work[link.to] = link.from == 0 ? partial : Chain(work[link.from], partial);
  }
  for (const Update& update :
       std::span(updates_).subspan(first.first_update, end.first_update - first.first_update)) {
    const double adjoint = work[update.adjoint];
    work[update.to] +=
        update.weight * (update.factor == 0 ? adjoint : Chain(adjoint, work[update.factor]));
  }
}

inline void GradientTape::View(const Handle& handle, const double* work, Row& x, Row* y) const {
  const RowPlan& plan = rows_[handle.row];
  const double* values = plan.work < 0 ? constants_.data() + plan.first_entry : work + plan.work;
  const std::int32_t* columns = columns_.data() + plan.first_entry;
  x = {values, plan.dense ? nullptr : columns, plan.x_entries, handle.scale};
  if (y == nullptr) return;
  *y = {values + plan.x_entries, columns + plan.x_entries,
        rows_[handle.row + 1].first_entry - plan.first_entry - plan.x_entries, handle.scale};
}

void GradientTape::Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                                 ConstSpan weights, Derivatives& out) const {
  const int rows = static_cast<int>(rows_.size()) - 1;
  double* const work = out.Allocate(initial_.size()).data();
  work[0] = 1;
  if (pieces.size() == pieces_.size()) {
    Compute(0, rows, point.scratch.data(), work);
  } else {
    const std::span<std::int32_t> wanted = out.AllocateIndices(rows);
    std::fill(wanted.begin(), wanted.end(), 0);
    for (const int piece : pieces) wanted[pieces_[piece].row] = 1;
    for (const Handle& handle : outer_) wanted[handle.row] = 1;
    for (int row = rows - 1; row >= 0; --row) {
      for (int k = rows_[row].first_need; wanted[row] && k < rows_[row + 1].first_need; ++k) {
        wanted[needs_[k]] = 1;
      }
    }
    for (int first = 0; first < rows; ++first) {  // Neighbouring rows go together.
      int end = first;
      while (end < rows && wanted[end]) ++end;
      if (end > first) Compute(first, end, point.scratch.data(), work);
      first = end;
    }
  }
  for (const int piece : pieces) {
    View(pieces_[piece], work, out.gradient[piece], nested_ ? &out.inner[piece] : nullptr);
  }
  for (std::size_t k = 0; k < outer_.size(); ++k) {
    Row x;
    Row y;
    View(outer_[k], work, x, &y);
    Axpy(weights[k], x, out.b);
    Axpy(weights[k], y, out.a);
  }
}

}  // namespace qdlab::ampl
