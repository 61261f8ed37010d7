// The Environment's sets: the value of an expression as a set, and loops over indexings.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "qdlab/model/instantiate/environment.h"

namespace qdlab::ampl {
namespace {

// A product is not listed, so it may be far larger than other sets: `within A cross B` only looks
// members up in it. Its positions must still be exact as doubles.
constexpr double kLargestProduct = 1e15;

// Appends the tuples of `set` that `keeps` accepts.
template <typename Filter>
void AppendTuples(const Set& set, const Filter& keeps, std::vector<Member>& members) {
  std::vector<Member> tuple(set.dimension());
  for (std::int64_t k = 0; k < set.size(); ++k) {
    set.Get(k, tuple);
    if (keeps(tuple)) members.insert(members.end(), tuple.begin(), tuple.end());
  }
}

double ComponentCount(const Set& set) {
  return static_cast<double>(set.size()) * static_cast<double>(set.dimension());
}

}  // namespace

Set Environment::SetOf(const Expr& expr) {
  using enum Expr::Kind;
  const Level level = Descend(expr.place);
  const std::vector<const Expr*>& operands = expr.operands;
  if (expr.kind == kRange) return Range(expr);
  if (expr.kind == kSetName) return NamedSet(expr);
  if (expr.kind == kSetIf) return SetOf(*operands[Holds(*operands[0]) ? 1 : 2]);
  if (expr.kind == kSetOf && operands.empty()) return MembersOf(*expr.over, expr.place);
  if (expr.kind == kList || expr.kind == kSetOf) {
    std::vector<Member> members;
    ForEachTerm(expr, 0, [&](const Expr& member) { AppendMember(member, members); });
    return Listed(expr.dimension, std::move(members), expr.place);
  }
  if (expr.over != nullptr) return CombineOver(expr);
  const Set left = SetOf(*operands[0]);
  const Set right = SetOf(*operands[1]);
  return expr.kind == kCross ? Product({left, right}, expr.place)
                             : Combine(expr.kind, left, right, expr);
}

Set Environment::Range(const Expr& expr) {
  // The last member of 0..0.3 by 0.1 is 0.3, although the quotient falls just short of 3.
  constexpr double kEndTolerance = 1e-9;
  const double first = Finite(*expr.operands[0]);
  const double last = Finite(*expr.operands[1]);
  const double step = expr.operands.size() > 2 ? Finite(*expr.operands[2]) : 1;
  if (step == 0) Fail(expr.operands[2]->place, "the step of a range cannot be 0");
  const double size = std::max(0.0, std::floor((last - first) / step + kEndTolerance) + 1);
  if (!(size <= kMostEntries)) {
    Fail(expr.place,
         fmt::format("this set has {:g} members; the limit is {:g}", size, kMostEntries));
  }
  return Set::Range(first, step, static_cast<std::int64_t>(size));
}

Set Environment::Listed(std::size_t dimension, std::vector<Member> members, Place place) {
  Spend(static_cast<double>(members.size()), place);
  Set set = Set::Listed(dimension, std::move(members));
  RequireRoom(static_cast<double>(set.size()), place);
  return set;
}

Set Environment::Product(const std::vector<Set>& factors, Place place) const {
  double size = 1;
  for (const Set& factor : factors) {
    size *= static_cast<double>(factor.size());
    if (size > kLargestProduct) RequireRoom(size, place);
  }
  return Set::Product(factors);
}

// The members keep their order, and those of `left` come first.
Set Environment::Combine(Expr::Kind kind, const Set& left, const Set& right, const Expr& whole) {
  using enum Expr::Kind;
  const bool both = kind == kUnion || kind == kSymdiff;
  Spend(ComponentCount(left) + (both ? ComponentCount(right) : 0), whole.place);
  std::vector<Member> members;
  AppendTuples(
      left,
      [&](Tuple tuple) { return kind == kUnion || right.Contains(tuple) == (kind == kInter); },
      members);
  if (both)
    AppendTuples(
        right, [&](Tuple tuple) { return !left.Contains(tuple); }, members);
  return Listed(whole.dimension, std::move(members), whole.place);
}

// union{i in I} S[i] or inter{i in I} S[i].
Set Environment::CombineOver(const Expr& expr) {
  std::vector<Member> members;
  std::optional<Set> common;
  ForEach(*expr.over, [&] {
    const Set set = SetOf(*expr.operands[0]);
    if (expr.kind == Expr::Kind::kInter) {
      common = common ? Combine(expr.kind, *common, set, expr) : set;
      return;
    }
    Spend(ComponentCount(set), expr.place);
    std::ranges::copy(set.Tuples(), std::back_inserter(members));
  });
  if (expr.kind == Expr::Kind::kUnion)
    return Listed(expr.dimension, std::move(members), expr.place);
  if (!common) Fail(expr.place, "this intersection is over an empty set");
  return *common;
}

// The tuples of values that the indexing's dummies take.
Set Environment::MembersOf(const Indexing& indexing, Place place) {
  if (indexing.rectangular) {
    // A later set's own dummies are numbered after the earlier sets', so the stack may grow.
    const std::size_t outer = dummies_.size();
    std::vector<Set> factors;
    factors.reserve(indexing.sets.size());
    for (const Indexing::Part& part : indexing.sets) factors.push_back(SetOf(*part.set));
    dummies_.resize(outer);
    return Product(factors, place);
  }
  std::vector<Member> members;
  ForEach(indexing, [&] {
    const Tuple tuple = Tuple(dummies_).subspan(scope_ + indexing.first_dummy, indexing.dimension);
    members.insert(members.end(), tuple.begin(), tuple.end());
    Spend(indexing.dimension - 1, place);
  });
  return Set::Listed(indexing.dimension, std::move(members));
}

void Environment::AppendMember(const Expr& expr, std::vector<Member>& members) {
  if (expr.kind != Expr::Kind::kTuple) return members.push_back(FiniteElement(expr));
  Spend(expr.dimension, expr.place);
  for (const Expr* component : expr.operands) members.push_back(FiniteElement(*component));
}

// Without listing a union or its like, which a test in a loop would do at every pass.
bool Environment::Contains(const Expr& set, Tuple tuple) {
  using enum Expr::Kind;
  const Level level = Descend(set.place);
  if (set.kind < kUnion || set.over != nullptr) return SetOf(set).Contains(tuple);
  const Expr& left = *set.operands[0];
  const Expr& right = *set.operands[1];
  if (set.kind == kCross) {
    return Contains(left, tuple.first(left.dimension)) &&
           Contains(right, tuple.subspan(left.dimension));
  }
  const bool in_left = Contains(left, tuple);
  const bool in_right = Contains(right, tuple);
  if (set.kind == kUnion) return in_left || in_right;
  return set.kind == kSymdiff ? in_left != in_right : in_left && in_right == (set.kind == kInter);
}

std::optional<std::vector<Member>> Environment::FirstOutside(const Set& inner, const Expr& outer) {
  const Set all = SetOf(outer);
  Spend(ComponentCount(inner), outer.place);
  std::vector<Member> tuple(inner.dimension());
  for (std::int64_t k = 0; k < inner.size(); ++k) {
    inner.Get(k, tuple);
    if (!all.Contains(tuple)) return tuple;
  }
  return std::nullopt;
}

// in, within, card and ord: the numbers that sets give.
double Environment::SetTest(const Expr& expr) {
  const Expr& first = *expr.operands[0];
  if (expr.kind == Expr::Kind::kCard) return static_cast<double>(SetOf(first).size());
  const Expr& second = *expr.operands[1];
  if (expr.kind == Expr::Kind::kWithin) return FirstOutside(SetOf(first), second) ? 0 : 1;
  std::vector<Member> tuple;
  AppendMember(expr.kind == Expr::Kind::kIn ? first : second, tuple);
  if (expr.kind == Expr::Kind::kIn) return Contains(second, tuple) ? 1 : 0;
  const std::int64_t position = SetOf(first).Position(tuple);
  if (position < 0 && expr.index == 0) {
    Fail(second.place, fmt::format("{} is not a member of the set", Spell(tuple)));
  }
  return static_cast<double>(position + 1);
}

// first, last, member, next and prev.
Member Environment::MemberAt(const Expr& expr) {
  const Set set = SetOf(*expr.operands[0]);
  const auto size = static_cast<double>(set.size());
  double position = size - 1;
  if (expr.kind == Expr::Kind::kNth) position = Finite(*expr.operands[1]) - 1;
  if (expr.kind == Expr::Kind::kStep) {
    const Member from = FiniteElement(*expr.operands[1]);
    position = static_cast<double>(set.Position({&from, 1}));
    if (position < 0) Fail(expr.place, fmt::format("{} is not a member of the set", Spell(from)));
    position += expr.number * (expr.operands.size() > 2 ? Finite(*expr.operands[2]) : 1);
    if (expr.index == 1) position -= size * std::floor(position / size);
  }
  if (!(position >= 0 && position < size && position == std::floor(position))) {
    Fail(expr.place, fmt::format("a set of {} has no member number {}", size, position + 1));
  }
  Member member;
  set.Get(static_cast<std::int64_t>(position), {&member, 1});
  return member;
}

void Environment::ForEachTerm(const Expr& expr, std::size_t first,
                              const Callback<const Expr&>& visit) {
  if (expr.over != nullptr) return ForEach(*expr.over, [&] { visit(*expr.operands.back()); });
  for (std::size_t k = first; k < expr.operands.size(); ++k) visit(*expr.operands[k]);
}

// Runs over the sets from `part` on. Their dummies begin at `slot` of the stack.
void Environment::Loop(const Indexing& indexing, std::size_t part, std::size_t slot,
                       const Visit& visit) {
  if (part == indexing.sets.size()) {
    if (indexing.condition == nullptr || Holds(*indexing.condition)) visit();
    return;
  }
  const Place place = indexing.sets[part].set->place;
  const Level level = Descend(place);
  const Set set = SetOf(*indexing.sets[part].set);
  if (!indexing.sets[part].fixed.empty()) return LoopOverSlice(indexing, part, slot, set, visit);
  Spend(static_cast<double>(set.size()), place);
  const std::size_t end = slot + set.dimension();
  // If the first passes show that the rest is hopeless, refuse before memory fills.
  constexpr std::int64_t kTrialPasses = 3;
  constexpr double kHopeless = 3.0 * kMostSteps;
  double cheapest = kInfinity;
  for (std::int64_t k = 0; k < set.size(); ++k) {
    dummies_.resize(end);
    set.Get(k, std::span(dummies_).subspan(slot));
    const double before = steps_;
    Loop(indexing, part + 1, end, visit);
    if (k >= kTrialPasses) continue;
    cheapest = std::min(cheapest, steps_ - before);
    const double expected = cheapest * static_cast<double>(set.size() - k - 1);
    if (k + 1 == kTrialPasses && expected > kHopeless) Spend(expected, place);
  }
  dummies_.resize(slot);
}

void Environment::LoopOverSlice(const Indexing& indexing, std::size_t part, std::size_t slot,
                                const Set& set, const Visit& visit) {
  const Indexing::Part& slice = indexing.sets[part];
  std::vector<Member> tuple;
  for (const Expr* value : slice.values) AppendMember(*value, tuple);
  if (!set.IsSortedBy(slice.fixed)) Spend(ComponentCount(set), slice.set->place);
  const std::span<const std::int32_t> positions = set.Slice(slice.fixed, tuple);
  Spend(static_cast<double>(positions.size()), slice.set->place);
  tuple.resize(set.dimension());
  for (const std::int32_t position : positions) {
    set.Get(position, tuple);
    dummies_.resize(slot);
    for (int k = 0; k < std::ssize(tuple); ++k) {
      if (!std::ranges::binary_search(slice.fixed, k)) dummies_.push_back(tuple[k]);
    }
    Loop(indexing, part + 1, dummies_.size(), visit);
  }
  dummies_.resize(slot);
}

}  // namespace qdlab::ampl
