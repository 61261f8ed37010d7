#include "qdlab/model/graph/hessian_tape.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdlab::ampl {
namespace {

bool IsNonlinear(const Graph& graph, NodeId id) {
  const Op op = graph.node(id).op;
  if (op == Op::kLinear || IsGroup(op)) return false;
  const auto is_constant = [&](int k) { return graph.IsConstant(graph.operands(id)[k].node); };
  if (op == Op::kMultiply) return !is_constant(0) && !is_constant(1);
  return op != Op::kDivide || !is_constant(1);
}

bool IsZeroForm(const SecondDerivatives::Form& form) {
  const auto is_zero = [](const Row& row) {
    return std::all_of(row.values, row.values + row.size, [](double value) { return value == 0; });
  };
  return is_zero(form.x) && is_zero(form.y);
}

}  // namespace

bool HessianTape::IsWorthMaking(const Graph& graph, const Tape& tape) {
  return BoundOnGradientTerms(graph, tape) <= kMostTerms;
}

HessianTape::Listing HessianTape::List(const Graph& graph, const Tape& tape) {
  Listing listing;
  std::vector<std::int32_t> forms(graph.size(), -1);
  const auto form_of = [&](const Term& operand) {
    if (forms[operand.node] < 0 && !graph.IsConstant(operand.node)) {
      forms[operand.node] = static_cast<std::int32_t>(listing.operands.size());
      listing.operands.push_back(operand.node);
    }
    return forms[operand.node];
  };
  for (NodeId id = graph.variables(); id < graph.size(); ++id) {
    if (tape.slot(id) < 0 || !IsNonlinear(graph, id)) continue;
    const std::span<const Term> operands = graph.operands(id);
    listing.operations.push_back(
        {tape.slot(id), form_of(operands[0]), operands.size() > 1 ? form_of(operands[1]) : -1});
  }
  return listing;
}

HessianTape::HessianTape(const Graph& graph, const Tape& tape, Listing listing)
    : tape_(tape),
      operations_(std::move(listing.operations)),
      forms_(graph, tape, listing.operands, GradientTape::Pieces::kWithout) {}

void HessianTape::Differentiate(const Point& point, Span weights, SecondDerivatives& out) const {
  forms_.ListForms(point, out);
  tape_.Backpropagate(point, weights);
  const Vector& slots = point.scratch;
  out.terms.reserve(operations_.size());
  for (const Operation& operation : operations_) {
    const Tape::Instruction& step = tape_.instruction(operation.slot);
    const double adjoint = weights[operation.slot];
    const auto add = [&](std::int32_t u, std::int32_t v, double partial) {
      if (u < 0 || v < 0) return;
      double weight = Chain(adjoint, partial);
      // As in the gradient, a zero factor wins: (x^2 + y^2)^1.5 has no curvature at the origin.
      if (std::isinf(weight) && (IsZeroForm(out.forms[u]) || IsZeroForm(out.forms[v]))) weight = 0;
      out.terms.push_back({u, v, weight});
    };
    const SecondPartials partials =
        adjoint == 0
            ? SecondPartials()
            : SecondPartialsOf(step.op, slots[step.a], Tape::SecondOperand(step, slots.data()),
                               slots[operation.slot]);
    if (step.op != Op::kMultiply && step.op != Op::kDivide)
      add(operation.a, operation.a, partials.aa);
    add(operation.a, operation.b, 2 * partials.ab);
    if (step.op != Op::kMultiply) add(operation.b, operation.b, partials.bb);
  }
}

}  // namespace qdlab::ampl
