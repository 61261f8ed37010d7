// The Environment's arithmetic: the value of an expression as a plain number, or as a word.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "qdlab/model/instantiate/decimal.h"
#include "qdlab/model/instantiate/environment.h"

namespace qdlab::ampl {
namespace {

// Writing a number in decimal takes about as long as this many passes through a sum.
constexpr double kStepsOfDecimalForm = 3;

template <typename Value>
bool InOrder(const Value& left, std::string_view relation, const Value& right) {
  if (relation.ends_with('=') && left == right) return true;
  return relation[0] == '<' ? left < right : left > right;
}

double Accumulate(Expr::Kind kind, char sign, double left, double right) {
  if (kind == Expr::Kind::kSum) return sign == '-' ? left - right : left + right;
  if (kind == Expr::Kind::kMax) return std::isnan(right) ? right : std::max(left, right);
  if (kind == Expr::Kind::kMin) return std::isnan(right) ? right : std::min(left, right);
  if (sign == '/') return left / right;
  if (sign == 'd') return std::trunc(left / right);
  return sign == 'm' ? std::fmod(left, right) : left * right;
}

}  // namespace

double PiecewiseLinear::operator()(double x) const {
  double value = slope * x + constant;
  for (const Hinge& hinge : hinges) value += hinge.change * std::max(x - hinge.at, 0.0);
  return value;
}

double Environment::NumberIn(const Member& member, Place place) const {
  if (member.word == nullptr) return member.number;
  Fail(place, fmt::format("{} is a word, where a number is needed", Spell(member)));
}

double Environment::Finite(const Expr& expr) {
  const double value = Number(expr);
  if (!std::isfinite(value)) FailNotFinite(value, expr.place);
  return value;
}

Member Environment::FiniteElement(const Expr& expr) {
  const Member member = Element(expr);
  if (!std::isfinite(member.number)) FailNotFinite(member.number, expr.place);
  return member;
}

void Environment::FailNotFinite(double value, Place place) const {
  Fail(place, fmt::format("this expression is {}, where a finite number is needed",
                          std::isnan(value) ? "undefined" : "infinite"));
}

double Environment::Number(const Expr& expr) {
  return expr.kind == Expr::Kind::kNumber ? expr.number : NumberIn(Element(expr), expr.place);
}

Member Environment::Element(const Expr& expr) {
  using enum Expr::Kind;
  if (expr.kind == kDummy) return dummies_[scope_ + expr.index];
  if (expr.kind == kNumber || expr.kind == kWord) return {expr.number, expr.word};
  const Level level = Descend(expr.place);
  const auto truth = [](bool holds) { return Member{holds ? 1.0 : 0.0}; };
  switch (expr.kind) {
    case kSymbol:
      return Entry(expr.index, Position(expr), expr.place);
    case kSum:
    case kProduct:
    case kMax:
    case kMin:
      return {Fold(expr)};
    case kSumLargest:
    case kSumSmallest:
    case kKthLargest:
      return {Ranked(expr)};
    case kPiecewise:
      return {Pieces(expr)(Number(*expr.operands[2]))};
    case kIf:
      return Element(*expr.operands[Holds(*expr.operands[0]) ? 1 : 2]);
    case kCompare:
      return truth(Chain(expr));
    case kAnd:
    case kOr:
      return truth(Logical(expr));
    case kNot:
      return truth(!Holds(*expr.operands[0]));
    case kIn:
    case kWithin:
    case kCard:
    case kOrd:
      return {SetTest(expr)};
    case kNth:
    case kLast:
    case kStep:
      return MemberAt(expr);
    default:
      return {Function(expr)};
  }
}

bool Environment::Compare(const Member& left, std::string_view relation, const Member& right,
                          Place place) const {
  if (relation[0] == '=') return left == right;
  if (relation[0] == '!') return left != right;
  if (left.word != nullptr && right.word != nullptr) {
    return InOrder(*left.word, relation, *right.word);
  }
  return InOrder(NumberIn(left, place), relation, NumberIn(right, place));
}

bool Environment::Chain(const Expr& expr) {
  Member left = Element(*expr.operands[0]);
  for (std::size_t k = 1; k < expr.operands.size(); ++k) {
    const Member right = Element(*expr.operands[k]);
    const std::string_view relation = std::string_view(expr.signs).substr(2 * (k - 1), 2);
    if (!Compare(left, relation, right, expr.place)) return false;
    left = right;
  }
  return true;
}

// and, or, forall and exists. Once the answer is known, no more terms are evaluated.
bool Environment::Logical(const Expr& expr) {
  const bool decisive = expr.kind == Expr::Kind::kOr;
  bool decided = false;
  ForEachTerm(expr, 0, [&](const Expr& term) { decided = decided || Holds(term) == decisive; });
  return decided == decisive;
}

double Environment::Fold(const Expr& expr) {
  double result = expr.kind == Expr::Kind::kMax   ? -kInfinity
                  : expr.kind == Expr::Kind::kMin ? kInfinity
                                                  : expr.kind == Expr::Kind::kProduct;
  if (expr.over != nullptr) {
    ForEach(*expr.over,
            [&] { result = Accumulate(expr.kind, 0, result, Number(*expr.operands[0])); });
    return result;
  }
  for (std::size_t k = 0; k < expr.operands.size(); ++k) {
    const char sign = expr.signs.empty() ? '\0' : expr.signs[k];
    result = Accumulate(expr.kind, sign, result, Number(*expr.operands[k]));
  }
  return result;
}

int Environment::Rank(const Expr& expr, std::size_t terms) {
  // A share of the terms, such as 0.07 * 100, may miss a whole number by rounding.
  constexpr double kWholeTolerance = 1e-9;
  const double count = Finite(*expr.operands[0]);
  const double k = std::round(count);
  const int lowest = expr.kind == Expr::Kind::kKthLargest ? 1 : 0;
  if (std::abs(count - k) > kWholeTolerance || k < lowest || k > static_cast<double>(terms)) {
    Fail(expr.operands[0]->place,
         fmt::format("k must be a whole number from {} to the number of terms, {}; got {}", lowest,
                     terms, count));
  }
  return static_cast<int>(k);
}

double Environment::Ranked(const Expr& expr) {
  Vector terms;
  ForEachTerm(expr, 1, [&](const Expr& term) { terms.push_back(Finite(term)); });
  const int k = Rank(expr, terms.size());
  std::sort(terms.begin(), terms.end(), std::greater<>());
  if (expr.kind == Expr::Kind::kKthLargest) return terms[k - 1];
  const auto first = expr.kind == Expr::Kind::kSumLargest ? terms.begin() : terms.end() - k;
  return std::accumulate(first, first + k, 0.0);
}

void Environment::AppendSequence(const Expr& expr, Vector& numbers) {
  if (expr.kind != Expr::Kind::kSequence) return numbers.push_back(Finite(expr));
  ForEachTerm(expr, 0, [&](const Expr& item) { AppendSequence(item, numbers); });
}

PiecewiseLinear Environment::Pieces(const Expr& expr) {
  Vector breakpoints;
  Vector slopes;
  AppendSequence(*expr.operands[0], breakpoints);
  AppendSequence(*expr.operands[1], slopes);
  Spend(static_cast<double>(slopes.size()), expr.place);
  if (slopes.size() != breakpoints.size() + 1) {
    Fail(expr.place, fmt::format("a piecewise-linear term needs one more slope than breakpoints; "
                                 "this has {} and {}",
                                 slopes.size(), breakpoints.size()));
  }
  if (!std::is_sorted(breakpoints.begin(), breakpoints.end())) {
    Fail(expr.place, "the breakpoints of a piecewise-linear term must not decrease");
  }
  PiecewiseLinear function = {.slope = slopes[0]};
  for (std::size_t k = 0; k < breakpoints.size(); ++k) {
    function.hinges.push_back({breakpoints[k], slopes[k + 1] - slopes[k]});
  }
  function.constant = -function(expr.operands.size() > 3 ? Finite(*expr.operands[3]) : 0);
  return function;
}

double Environment::Function(const Expr& expr) {
  using enum Expr::Kind;
  const bool two = expr.operands.size() > 1;
  // Uniform01() and Normal01() have the arguments 0 and 1.
  const double a = expr.operands.empty() ? 0 : Number(*expr.operands[0]);
  const double b = two ? Number(*expr.operands[1]) : expr.operands.empty();
  if (two && expr.kind >= kRound && expr.kind <= kPrecision) Spend(kStepsOfDecimalForm, expr.place);
  switch (expr.kind) {
    case kAbs:
      return std::abs(a);
    case kFloor:
      return std::floor(a);
    case kCeil:
      return std::ceil(a);
    case kRound:
      if (!two && syntax_.as_in_release_2) return std::round(a);
      return two ? RoundDecimal(a, b) : std::nearbyint(a);  // Ties go to even in both.
    case kTrunc:
      return two ? TruncateDecimal(a, b) : std::trunc(a);
    case kPrecision:
      return RoundSignificant(a, b);
    case kUniform:
      return Generator().Uniform(a, b);
    case kNormal:
      if (b < 0)
        Fail(expr.place, fmt::format("the standard deviation of Normal is negative: {}", b));
      return a + (syntax_.as_in_release_2 ? std::sqrt(b) : b) * Generator().Normal();
    default:
      return Apply(expr.op, a, b);
  }
}

}  // namespace qdlab::ampl
