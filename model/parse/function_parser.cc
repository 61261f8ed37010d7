// The ExpressionParser's functions, iterated operators and piecewise-linear terms.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/model/parse/expression_parser.h"
#include "qdlab/support/text.h"

namespace qdlab::ampl {
namespace {

// How a name may be used: before arguments, as in max(x, y), before an indexing, or both.
enum class Use : std::uint8_t { kCall, kIterated, kBoth };

struct Function {
  std::string_view name;
  Expr::Kind kind;
  Use use;
  std::size_t fewest = 0, most = kMostBytes;  // Arguments.
};

// Those that are not smooth functions of numbers.
constexpr auto kOtherFunctions = std::to_array<Function>({
    {"sum", Expr::Kind::kSum, Use::kIterated},
    {"prod", Expr::Kind::kProduct, Use::kIterated},
    {"forall", Expr::Kind::kAnd, Use::kIterated},
    {"exists", Expr::Kind::kOr, Use::kIterated},
    {"setof", Expr::Kind::kSetOf, Use::kIterated},
    {"union", Expr::Kind::kUnion, Use::kIterated},
    {"inter", Expr::Kind::kInter, Use::kIterated},
    {"abs", Expr::Kind::kAbs, Use::kCall, 1, 1},
    {"max", Expr::Kind::kMax, Use::kBoth, 1},
    {"min", Expr::Kind::kMin, Use::kBoth, 1},
    {"norm2", Expr::Kind::kSum, Use::kBoth, 1},
    {"sum_largest", Expr::Kind::kSumLargest, Use::kBoth, 2},
    {"sum_smallest", Expr::Kind::kSumSmallest, Use::kBoth, 2},
    {"kth_largest", Expr::Kind::kKthLargest, Use::kBoth, 2},
    {"floor", Expr::Kind::kFloor, Use::kCall, 1, 1},
    {"ceil", Expr::Kind::kCeil, Use::kCall, 1, 1},
    {"round", Expr::Kind::kRound, Use::kCall, 1, 2},
    {"trunc", Expr::Kind::kTrunc, Use::kCall, 1, 2},
    {"precision", Expr::Kind::kPrecision, Use::kCall, 2, 2},
    {"Uniform", Expr::Kind::kUniform, Use::kCall, 2, 2},
    {"Uniform01", Expr::Kind::kUniform, Use::kCall, 0, 0},
    {"Normal", Expr::Kind::kNormal, Use::kCall, 2, 2},
    {"Normal01", Expr::Kind::kNormal, Use::kCall, 0, 0},
    {"card", Expr::Kind::kCard, Use::kCall, 1, 1},
    {"first", Expr::Kind::kNth, Use::kCall, 1, 1},
    {"last", Expr::Kind::kLast, Use::kCall, 1, 1},
    {"member", Expr::Kind::kNth, Use::kCall, 2, 2},
    {"ord", Expr::Kind::kOrd, Use::kCall, 1, 2},
    {"ord0", Expr::Kind::kOrd, Use::kCall, 1, 2},
    {"next", Expr::Kind::kStep, Use::kCall, 1, 3},
    {"nextw", Expr::Kind::kStep, Use::kCall, 1, 3},
    {"prev", Expr::Kind::kStep, Use::kCall, 1, 3},
    {"prevw", Expr::Kind::kStep, Use::kCall, 1, 3},
});

// Null if the name has no such use.
const Function* FindFunction(std::string_view name, Use use) {
  const auto* const found = std::ranges::find(kOtherFunctions, name, &Function::name);
  return found != kOtherFunctions.end() && (found->use == use || found->use == Use::kBoth)
             ? found
             : nullptr;
}

std::vector<std::string> NamesOfFunctions(Use use) {
  std::vector<std::string> names =
      use == Use::kCall ? SmoothFunctionNames() : std::vector<std::string>();
  for (const Function& function : kOtherFunctions) {
    if (FindFunction(function.name, use) != nullptr) names.emplace_back(function.name);
  }
  return names;
}

bool IsRanked(Expr::Kind kind) {
  return kind >= Expr::Kind::kSumLargest && kind <= Expr::Kind::kKthLargest;
}

}  // namespace

const Expr* ExpressionParser::Iterated() {
  using enum Expr::Kind;
  const Token word = lexer_.Take();
  const Function* const found = FindFunction(word.text, Use::kIterated);
  if (found == nullptr) {
    lexer_.Fail(word.place, UnknownName("operator", word.text, NamesOfFunctions(Use::kIterated)));
  }
  const Expr::Kind kind = found->kind;
  const Indexing& over = syntax_.indexings.emplace_back(ParseIndexing());
  if (IsRanked(kind)) return Ranked(kind, word.place, over);
  // Each takes as much of what follows as binds tighter than itself.
  const Expr* operand = nullptr;
  if (kind == kAnd || kind == kOr) {
    operand = Scalar(Conjunction());
    RequireConstantCondition(*operand);
  } else if (kind == kUnion || kind == kInter) {
    operand = RequireSet(kind == kUnion ? Intersection() : Cross());
  } else {
    operand = kind == kSetOf ? RequireMember(Sum()) : Scalar(Product());
  }
  Leave(over);
  if (word.Is("norm2")) return Norm(word.place, {operand}, &over);
  Expr& expr = Make(kind, word.place, {operand});
  expr.over = &over;
  expr.dimension = operand->dimension;
  return &expr;
}

// The (k, e) of sum_largest{i in I}(k, e). k stands outside the scope of i.
const Expr* ExpressionParser::Ranked(Expr::Kind kind, Place place, const Indexing& over) {
  const std::vector<Dummy> own(dummies_.begin() + over.first_dummy, dummies_.end());
  Leave(over);
  if (!lexer_.Accept("(")) lexer_.Expected("'(', as in sum_largest{i in I}(k, x[i])");
  const Expr* count = Constant("the count k");
  if (!lexer_.Accept(",")) lexer_.Expected("',' between the count k and the term");
  dummies_.insert(dummies_.end(), own.begin(), own.end());
  Expr& expr = Make(kind, place, {count, Arithmetic()});
  expr.over = &over;
  Leave(over);
  lexer_.Expect(")");
  return &expr;
}

// It is written out as the root of a sum of squares, in which the graph finds the norm.
const Expr* ExpressionParser::Norm(Place place, Operands components, const Indexing* over) {
  for (const Expr*& component : components) {
    component = MakeSmooth(Op::kPower, place, {component, MakeNumber(2, place)});
  }
  Expr& sum = Make(Expr::Kind::kSum, place, std::move(components));
  sum.signs.assign(sum.operands.size(), '+');
  sum.over = over;
  return MakeSmooth(Op::kSqrt, place, {&sum});
}

ExpressionParser::Operands ExpressionParser::Arguments(const Token& name, std::size_t fewest,
                                                       std::size_t most) {
  lexer_.Expect("(");
  Operands arguments;
  if (!lexer_.current().Is(")")) {
    do arguments.push_back(Union());
    while (lexer_.Accept(","));
  }
  lexer_.Expect(")");
  if (arguments.size() < fewest || arguments.size() > most) {
    lexer_.Fail(name.place, fmt::format("'{}' cannot take {}", name.text,
                                        Plural(std::ssize(arguments), "argument")));
  }
  return arguments;
}

const Expr* ExpressionParser::Call() {
  const Token name = lexer_.Take();
  const std::optional<Op> op = SmoothFunction(name.text);
  const std::size_t arity = op == Op::kAtan2 ? 2 : 1;
  const Function* const other = FindFunction(name.text, Use::kCall);
  if (!op && other == nullptr) FailUnknownFunction(name);
  const Function function =
      op ? Function{name.text, Expr::Kind::kSmooth, Use::kCall, arity, arity} : *other;
  Operands arguments = Arguments(name, function.fewest, function.most);
  if (function.kind >= Expr::Kind::kCard) {
    return SetFunction(name, function.kind, std::move(arguments));
  }
  for (const Expr* argument : arguments) Scalar(argument);
  if (name.Is("norm2")) return Norm(name.place, std::move(arguments), nullptr);
  if (IsRanked(function.kind)) RequireConstant(*arguments[0], "the count k");
  Expr& call = Make(function.kind, name.place, std::move(arguments));
  call.op = op.value_or(Op::kLinear);
  if (call.kind >= Expr::Kind::kFloor) RequireConstant(call, fmt::format("'{}'", name.text));
  syntax_.random |= call.kind == Expr::Kind::kUniform || call.kind == Expr::Kind::kNormal;
  NoteChangedMeaning(call);
  return &call;
}

void ExpressionParser::FailUnknownFunction(const Token& name) const {
  if (syntax_.Find(name.text) || FindDummy(name.text)) {
    lexer_.Fail(name.place, fmt::format("'{}' is not a function; a subscript goes in [ ], and a "
                                        "product needs its *",
                                        name.text));
  }
  lexer_.Fail(name.place, UnknownName("function", name.text, NamesOfFunctions(Use::kCall)));
}

// card(S), first(S), last(S), member(k, S), ord(t, S), next(t, S, k), and their like.
const Expr* ExpressionParser::SetFunction(const Token& name, Expr::Kind kind, Operands arguments) {
  if (name.Is("first")) arguments.insert(arguments.begin(), MakeNumber(1, name.place));
  const bool has_member = kind != Expr::Kind::kCard && kind != Expr::Kind::kLast;
  if (has_member && arguments.size() == 1) {
    const Expr& member = *arguments[0];
    arguments.push_back(member.kind == Expr::Kind::kDummy ? dummies_[member.index].set : nullptr);
    if (arguments[1] == nullptr) {
      lexer_.Fail(name.place, fmt::format("name the set too, as in {}(t, S)", name.text));
    }
  }
  if (has_member) std::swap(arguments[0], arguments[1]);
  const Expr& set = *RequireSet(arguments[0]);
  if (kind != Expr::Kind::kCard) RequireDimension(set, 1);
  std::for_each(arguments.begin() + 1, arguments.end(), [&](const Expr* e) { Scalar(e); });
  Expr& call = Make(kind, name.place, std::move(arguments));
  RequireConstant(call, fmt::format("'{}'", name.text));
  const bool circular = set.kind == Expr::Kind::kSetName && syntax_.symbols[set.index].circular;
  call.index = name.IsOneOf({"ord0", "nextw", "prevw"}) || (kind == Expr::Kind::kStep && circular);
  call.number = name.text.starts_with("prev") ? -1 : 1;
  return &call;
}

// <<breakpoints; slopes>> x, or <<breakpoints; slopes>> (x, zero).
const Expr* ExpressionParser::Piecewise() {
  const Level level = Nest();
  const Place place = lexer_.Take().place;
  Operands operands = {Sequence(";"), Sequence(">>")};
  const Expr* argument = Primary();
  if (argument->kind == Expr::Kind::kTuple && argument->dimension == 2) {
    RequireConstant(*argument->operands[1], "the zero of a piecewise-linear term");
    operands.insert(operands.end(), argument->operands.begin(), argument->operands.end());
  } else {
    operands.push_back(Scalar(argument));
  }
  if (lexer_.current().IsOneOf({"^", "**"})) {
    lexer_.Fail(lexer_.current().place,
                "use parentheses to show whether the power is of the piecewise-linear term or of "
                "its argument");
  }
  return &Make(Expr::Kind::kPiecewise, place, std::move(operands));
}

// a, {i in I} b[i], c
const Expr* ExpressionParser::Sequence(std::string_view end) {
  constexpr std::string_view kRole = "the breakpoints or slopes of a piecewise-linear term";
  const Place place = lexer_.current().place;
  Operands items;
  for (bool more = !lexer_.current().Is(end); more; more = lexer_.Accept(",")) {
    if (!lexer_.current().Is("{")) {
      items.push_back(Constant(kRole));
      continue;
    }
    const Indexing& over = syntax_.indexings.emplace_back(ParseIndexing());
    Expr& run = Make(Expr::Kind::kSequence, place, {Constant(kRole)});
    run.over = &over;
    items.push_back(&run);
    Leave(over);
  }
  lexer_.Expect(end);
  return &Make(Expr::Kind::kSequence, place, std::move(items));
}

}  // namespace qdlab::ampl
