#include "qdlab/model/instantiate/expander.h"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <utility>

namespace qdlab::ampl {

NodeId Expander::Entry(int symbol, std::int64_t position, Place use) {
  std::vector<NodeId>& entries = nodes_[symbol];
  if (entries.empty()) {
    // In order, so that a recurrence finds its earlier entries done.
    entries.assign(environment_.Indices(symbol).size(), kUnexpanded);
    for (std::int64_t k = 0; k < std::ssize(entries); ++k) Entry(symbol, k, use);
  }
  if (entries[position] == kExpanding) {
    environment_.Fail(
        use, fmt::format("{} is defined by itself", environment_.EntryName(symbol, position)));
  }
  if (entries[position] == kUnexpanded) {
    entries[position] = kExpanding;
    environment_.AtEntry(symbol, position,
                         [&] { entries[position] = Operand(*syntax_.symbols[symbol].definition); });
  }
  return entries[position];
}

NodeId Expander::Expand(const Expr& expr) {
  Affine sum;
  Add(expr, 1, sum);
  return graph_.Linear(std::move(sum));
}

NodeId Expander::Operand(const Expr& expr) {
  const bool outer = std::exchange(in_operand_, true);
  const NodeId node = Expand(expr);
  in_operand_ = outer;
  return node;
}

double Expander::Constant(const Expr& expr) {
  const double value = environment_.Number(expr);
  if (in_operand_ ? std::isnan(value) : !std::isfinite(value))
    environment_.FailNotFinite(value, expr.place);
  return value;
}

void Expander::Add(const Expr& expr, double weight, Affine& sum) {
  if (!expr.variable) {
    sum.constant += weight * Constant(expr);
    return;
  }
  const Level level = environment_.Descend(expr.place);
  // SizeCheck counts the terms as written. The graph has a few for each, and more than that only
  // where groups copy one another's pieces.
  constexpr std::size_t kGraphTermsForEach = 3;
  if (graph_.terms() + sum.terms.size() > kGraphTermsForEach * kMostTerms) {
    environment_.Fail(expr.place,
                      fmt::format("the model expands past the limit of {} terms", kMostTerms));
  }
  if (expr.kind == Expr::Kind::kSymbol) {
    graph_.AddTo(sum, Entry(expr.index, environment_.Position(expr), expr.place), weight);
  } else if (expr.kind == Expr::Kind::kIf) {
    Add(*expr.operands[environment_.Finite(*expr.operands[0]) != 0 ? 1 : 2], weight, sum);
  } else if (expr.kind == Expr::Kind::kSum && expr.over != nullptr) {
    environment_.ForEach(*expr.over, [&] { Add(*expr.operands[0], weight, sum); });
  } else if (expr.kind == Expr::Kind::kSum) {
    for (std::size_t k = 0; k < expr.operands.size(); ++k) {
      Add(*expr.operands[k], expr.signs[k] == '-' ? -weight : weight, sum);
    }
  } else if (expr.kind == Expr::Kind::kProduct && expr.over == nullptr) {
    AddProduct(expr, weight, sum);
  } else if (expr.kind == Expr::Kind::kPiecewise) {
    AddPiecewise(expr, weight, sum);
  } else {
    // The weight stays outside: moved into a kink, it would change which pieces are near.
    const bool outer = std::exchange(in_operand_, false);  // The pieces of a group must be finite.
    graph_.AddTo(sum, Nonlinear(expr), expr.kind == Expr::Kind::kMin ? -weight : weight);
    in_operand_ = outer;
  }
}

void Expander::AddProduct(const Expr& expr, double weight, Affine& sum) {
  double factor = 1;
  std::size_t variable_factors = 0;
  std::size_t last = 0;
  for (std::size_t k = 0; k < expr.operands.size(); ++k) {
    if (expr.operands[k]->variable) {
      ++variable_factors;
      last = k;
      continue;
    }
    // `div` and `mod` come only before the first variable.
    const double value = Constant(*expr.operands[k]);
    const char sign = expr.signs[k];
    if (sign != '*' && value == 0 && !in_operand_)
      environment_.Fail(expr.operands[k]->place, "division by zero");
    factor = sign == '*' ? factor * value : sign == 'm' ? std::fmod(factor, value) : factor / value;
    if (sign == 'd') factor = std::trunc(factor);
  }
  if (std::isnan(factor)) environment_.FailNotFinite(factor, expr.place);
  const bool infinite = std::isinf(factor);
  if (variable_factors == 1 && expr.signs[last] == '*' && !infinite) {
    return Add(*expr.operands[last], weight * factor, sum);
  }
  NodeId product = graph_.Constant(infinite ? factor : 1);
  for (std::size_t k = 0; k <= last; ++k) {
    if (!expr.operands[k]->variable) continue;
    product = graph_.Smooth(expr.signs[k] == '/' ? Op::kDivide : Op::kMultiply, product,
                            Operand(*expr.operands[k]), expr.operands[k]->place);
  }
  graph_.AddTo(sum, product, infinite ? weight : weight * factor);
}

// Each breakpoint is a group of two pieces, so convex and concave kinks may alternate.
void Expander::AddPiecewise(const Expr& expr, double weight, Affine& sum) {
  const PiecewiseLinear function = environment_.Pieces(expr);
  const NodeId argument = Expand(*expr.operands[2]);
  sum.constant += weight * function.constant;
  graph_.AddTo(sum, argument, weight * function.slope);
  for (const PiecewiseLinear::Hinge& hinge : function.hinges) {
    Affine beyond = {.constant = -hinge.at};
    graph_.AddTo(beyond, argument, 1);
    const std::array pieces = {graph_.Linear(std::move(beyond)), graph_.Constant(0)};
    graph_.AddTo(sum, graph_.Max(pieces, expr.place), weight * hinge.change);
  }
}

NodeId Expander::Nonlinear(const Expr& expr) {
  if (expr.kind == Expr::Kind::kAbs) {
    Affine argument;
    Add(*expr.operands[0], 1, argument);
    return graph_.Abs(std::move(argument), expr.place);
  }
  if (expr.kind == Expr::Kind::kProduct) {
    NodeId product = graph_.Constant(1);
    environment_.ForEach(*expr.over, [&] {
      product = graph_.Smooth(Op::kMultiply, product, Expand(*expr.operands[0]));
    });
    return product;
  }
  if (expr.kind == Expr::Kind::kMax || expr.kind == Expr::Kind::kMin) return Extremum(expr);
  if (expr.kind != Expr::Kind::kSmooth) return Ranked(expr);
  const NodeId a = Operand(*expr.operands[0]);
  return graph_.Smooth(expr.op, a, expr.operands.size() > 1 ? Operand(*expr.operands[1]) : 0,
                       expr.place);
}

// For a minimum, the maximum of the negated pieces.
NodeId Expander::Extremum(const Expr& expr) {
  std::vector<NodeId> pieces;
  environment_.ForEachTerm(expr, 0, [&](const Expr& operand) {
    Affine piece;
    Add(operand, expr.kind == Expr::Kind::kMin ? -1 : 1, piece);
    pieces.push_back(graph_.Linear(std::move(piece)));
    if (graph_.node(pieces.back()).op == Op::kMax) {
      environment_.Spend(graph_.node(pieces.back()).size, expr.place);  // They will be copied.
    }
  });
  if (pieces.empty()) environment_.Fail(expr.place, "this maximum or minimum is over an empty set");
  return graph_.Max(pieces, expr.place);
}

NodeId Expander::Ranked(const Expr& expr) {
  std::vector<NodeId> terms;
  environment_.ForEachTerm(expr, 1, [&](const Expr& term) { terms.push_back(Expand(term)); });
  const int k = environment_.Rank(expr, terms.size());
  if (expr.kind == Expr::Kind::kSumLargest) return graph_.SumLargest(terms, k, expr.place);
  if (expr.kind == Expr::Kind::kSumSmallest) return graph_.SumSmallest(terms, k, expr.place);
  return graph_.KthLargest(terms, k, expr.place);
}

}  // namespace qdlab::ampl
