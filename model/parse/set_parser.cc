// The ExpressionParser's sets and indexings.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "qdlab/model/parse/expression_parser.h"
#include "qdlab/support/text.h"

namespace qdlab::ampl {

const Expr* ExpressionParser::RequireSet(const Expr* expr) const {
  if (!expr->IsSet()) lexer_.Fail(expr->place, "expected a set, such as 1..n");
  return expr;
}

// A number, a word or a tuple of them.
const Expr* ExpressionParser::RequireMember(const Expr* expr) const {
  if (expr->IsSet()) lexer_.Fail(expr->place, "expected a member of a set, found a set");
  RequireConstant(*expr, "a set");
  return expr;
}

void ExpressionParser::RequireDimension(const Expr& set, int dimension) const {
  if (set.dimension == dimension || set.IsEmptyList()) return;
  lexer_.Fail(set.place, fmt::format("the members of this set have {}, where {} are needed",
                                     Plural(set.dimension, "component"), dimension));
}

// `left in S` or `left within S`, or either with `not`; or else `left` alone.
const Expr* ExpressionParser::Membership(const Expr* left) {
  const bool negated =
      lexer_.current().IsOneOf({"not", "!"}) && lexer_.next().IsOneOf({"in", "within"});
  if (negated) lexer_.Take();
  if (!lexer_.current().IsOneOf({"in", "within"})) return left;
  const bool within = lexer_.Take().Is("within");
  const Expr* test = &Make(within ? Expr::Kind::kWithin : Expr::Kind::kIn, left->place,
                           {within ? RequireSet(left) : RequireMember(left), Set()});
  if (!left->IsEmptyList()) RequireDimension(*test->operands[1], left->dimension);
  return negated ? &Make(Expr::Kind::kNot, left->place, {test}) : test;
}

// The last two operands are the sets.
const Expr* ExpressionParser::CombineSets(Expr::Kind kind, Place place, Operands operands) {
  const Expr& left = *RequireSet(operands[operands.size() - 2]);
  const Expr& right = *RequireSet(operands.back());
  Expr& set = Make(kind, place, std::move(operands));
  set.dimension = left.IsEmptyList() ? right.dimension : left.dimension;
  if (kind != Expr::Kind::kCross) {
    RequireDimension(right, set.dimension);
    return &set;
  }
  set.dimension = left.dimension + right.dimension;
  if (set.dimension > kMostNesting) {
    lexer_.Fail(place, fmt::format("more components than the limit of {}", kMostNesting));
  }
  return &set;
}

const Expr* ExpressionParser::SetOperations(std::initializer_list<std::string_view> words,
                                            Rule operand) {
  using enum Expr::Kind;
  static const std::map<std::string_view, Expr::Kind> kKinds = {{"union", kUnion},
                                                                {"diff", kDiff},
                                                                {"symdiff", kSymdiff},
                                                                {"inter", kInter},
                                                                {"cross", kCross}};
  const Expr* set = (this->*operand)();
  while (lexer_.current().IsOneOf(words)) {
    const Expr::Kind kind = kKinds.at(lexer_.Take().text);
    set = CombineSets(kind, set->place, {set, (this->*operand)()});
  }
  return set;
}

const Expr* ExpressionParser::Range() {
  const Place place = lexer_.current().place;
  const Expr* first = Sum();
  if (!lexer_.Accept("..")) return first;
  RequireConstant(*Scalar(first), "a set");
  Operands range = {first, Constant("a set")};
  if (lexer_.Accept("by")) range.push_back(Constant("a set"));
  return &Make(Expr::Kind::kRange, place, std::move(range));
}

const Expr* ExpressionParser::Braces() {
  const Place place = lexer_.current().place;
  Indexing inner = ParseIndexing();
  Leave(inner);
  if (inner.rectangular && inner.sets.size() == 1) return inner.sets[0].set;
  Expr& set = Make(Expr::Kind::kSetOf, place);
  set.dimension = inner.dimension;
  set.over = &syntax_.indexings.emplace_back(std::move(inner));
  return &set;
}

const Expr* ExpressionParser::List(Place place, Operands members) {
  Expr& list = Make(Expr::Kind::kList, place, std::move(members));
  if (!list.operands.empty()) list.dimension = list.operands[0]->dimension;
  for (const Expr* member : list.operands) {
    if (member->dimension == list.dimension) continue;
    lexer_.Fail(member->place, fmt::format("this member has {}, but the first has {}",
                                           Plural(member->dimension, "component"), list.dimension));
  }
  return &list;
}

// Whether `(...) in` follows.
bool ExpressionParser::AtTupleOfDummies() const {
  if (!lexer_.current().Is("(")) return false;
  Lexer ahead = lexer_.Ahead();
  int open = 0;
  do {
    const Token token = ahead.Take();
    if (token.kind == Token::Kind::kEnd) return false;
    if (token.Is("(")) ++open;
    if (token.Is(")")) --open;
  } while (open > 0);
  return ahead.current().Is("in");
}

// In (i, j) in S, a name that means nothing yet is a new dummy. Anything else makes a slice.
void ExpressionParser::AddTupleOfDummies(Indexing& indexing) {
  const Place place = lexer_.Take().place;
  Indexing::Part part;
  std::vector<Dummy> dummies;
  int components = 0;
  do {
    const Token token = lexer_.current();
    if (token.kind == Token::Kind::kName && lexer_.next().IsOneOf({",", ")"}) &&
        !FindDummy(token.text) && !syntax_.Find(token.text)) {
      if (std::ranges::find(dummies, token.text, &Dummy::name) != dummies.end()) {
        lexer_.Fail(token.place, fmt::format("'{}' stands twice in this tuple", token.text));
      }
      dummies.push_back({lexer_.Take().text});
    } else {
      part.fixed.push_back(components);
      part.values.push_back(Constant("a slice"));
    }
    ++components;
  } while (components <= kMostNesting && lexer_.Accept(","));
  lexer_.Expect(")");
  lexer_.Expect("in");
  if (dummies.empty()) {
    lexer_.Fail(place, "every index of this tuple already has a value; give one a new name");
  }
  part.set = Set();
  RequireDimension(*part.set, components);
  AddPart(indexing, std::move(part), std::move(dummies));
}

void ExpressionParser::AddPart(Indexing& indexing, Indexing::Part part,
                               std::vector<Dummy> dummies) {
  if (std::ssize(dummies_) + std::ssize(dummies) > kMostNesting) {
    lexer_.Fail(part.set->place, fmt::format("more indices than the limit of {}", kMostNesting));
  }
  if (part.set->IsEmptyList()) {  // It takes the dimension that its use gives it.
    Expr& empty = Make(Expr::Kind::kList, part.set->place);
    empty.dimension = static_cast<int>(dummies.size() + part.fixed.size());
    part.set = &empty;
  }
  dummies_.insert(dummies_.end(), dummies.begin(), dummies.end());
  indexing.dimension += static_cast<int>(dummies.size());
  indexing.rectangular &= part.fixed.empty();
  indexing.sets.push_back(std::move(part));
}

Indexing ExpressionParser::ParseIndexing() {
  const Level level = Nest();
  const Place place = lexer_.current().place;
  lexer_.Expect("{");
  Indexing indexing = {.first_dummy = static_cast<int>(dummies_.size())};
  Operands members;
  for (bool more = !lexer_.current().Is("}"); more; more = lexer_.Accept(",")) {
    if (AtTupleOfDummies()) {
      AddTupleOfDummies(indexing);
    } else if (lexer_.current().kind == Token::Kind::kName && lexer_.next().Is("in")) {
      const std::string_view name = lexer_.Take().text;
      lexer_.Take();
      const std::size_t before = syntax_.indexings.size();
      const Expr* set = Set();
      RequireDimension(*set, 1);
      // A set with dummies of its own cannot be evaluated again once later ones have their slots.
      const bool repeatable = syntax_.indexings.size() == before;
      AddPart(indexing, {set}, {{name, repeatable ? set : nullptr}});
    } else if (const Expr* item = Union(); item->IsSet()) {
      AddPart(indexing, {item}, std::vector<Dummy>(item->dimension));
    } else {
      members.push_back(RequireMember(item));
    }
    if (!members.empty() && !indexing.sets.empty()) RequireSet(members[0]);
  }
  if (indexing.sets.empty()) {  // {1, 2, 5} is itself a set.
    const Expr* list = List(place, std::move(members));
    AddPart(indexing, {list}, std::vector<Dummy>(list->dimension));
  }
  if (lexer_.Accept(":")) indexing.condition = Condition();
  lexer_.Expect("}");
  indexing.rectangular &= indexing.condition == nullptr &&
                          std::none_of(dummies_.begin() + indexing.first_dummy, dummies_.end(),
                                       [](const Dummy& dummy) { return dummy.used; });
  return indexing;
}

}  // namespace qdlab::ampl
