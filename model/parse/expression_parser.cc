#include "qdlab/model/parse/expression_parser.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/support/text.h"

namespace qdlab::ampl {

Level ExpressionParser::Nest() {
  if (depth_ < kMostNesting) return Level(depth_);
  lexer_.Fail(lexer_.current().place,
              fmt::format("nested deeper than the limit of {} levels", kMostNesting));
}

std::vector<int> ExpressionParser::EndStatement() {
  dummies_.clear();
  in_command_ = false;
  variable_read_.reset();
  return TakeMentioned();
}

std::vector<int> ExpressionParser::TakeMentioned() {
  std::sort(mentioned_.begin(), mentioned_.end());
  mentioned_.erase(std::unique(mentioned_.begin(), mentioned_.end()), mentioned_.end());
  return std::exchange(mentioned_, {});
}

Expr& ExpressionParser::Make(Expr::Kind kind, Place place, Operands operands, std::string signs) {
  Expr& expr = syntax_.expressions.emplace_back();
  expr.kind = kind;
  expr.place = place;
  expr.variable =
      std::any_of(operands.begin(), operands.end(), [](const Expr* e) { return e->variable; });
  expr.operands = std::move(operands);
  expr.signs = std::move(signs);
  return expr;
}

const Expr* ExpressionParser::MakeSmooth(Op op, Place place, Operands operands) {
  Expr& expr = Make(Expr::Kind::kSmooth, place, std::move(operands));
  expr.op = op;
  return &expr;
}

const Expr* ExpressionParser::MakeNumber(double number, Place place) {
  Expr& expr = Make(Expr::Kind::kNumber, place);
  expr.number = number;
  return &expr;
}

const Expr* ExpressionParser::Scalar(const Expr* expr) const {
  if (expr->IsSet()) lexer_.Fail(expr->place, "expected a number, found a set");
  if (expr->kind == Expr::Kind::kTuple)
    lexer_.Fail(expr->place, "expected a number, found a tuple");
  return expr;
}

void ExpressionParser::RequireConstant(const Expr& expr, std::string_view role) const {
  if (!expr.variable || in_command_) return;
  lexer_.Unsupported(expr.place, fmt::format("a variable in {}", role));
}

void ExpressionParser::RequireConstantCondition(const Expr& expr) const {
  if (!expr.variable || in_command_) return;
  lexer_.Unsupported(expr.place, "a variable in a condition, such as that of 'if',",
                     "say it with max or min, which show the kink to the methods: "
                     "'if x > 0 then x else 0' is max(x, 0), and 'if a < b then a else b' is "
                     "min(a, b)");
}

const Expr* ExpressionParser::Constant(std::string_view role) {
  const Expr* expr = Arithmetic();
  RequireConstant(*expr, role);
  return expr;
}

const Expr* ExpressionParser::Condition() {
  const Expr* condition = Scalar(Disjunction());
  RequireConstantCondition(*condition);
  return condition;
}

const Expr* ExpressionParser::Logical(Expr::Kind kind, std::string_view word, std::string_view sign,
                                      Rule operand) {
  const Expr* first = (this->*operand)();
  if (!lexer_.current().Is(word) && !lexer_.current().Is(sign)) return first;
  Operands operands = {first};
  while (lexer_.Accept(word) || lexer_.Accept(sign)) operands.push_back((this->*operand)());
  for (const Expr* each : operands) RequireConstantCondition(*Scalar(each));
  return &Make(kind, first->place, std::move(operands));
}

const Expr* ExpressionParser::Disjunction() {
  return Logical(Expr::Kind::kOr, "or", "||", &ExpressionParser::Conjunction);
}

const Expr* ExpressionParser::Conjunction() {
  return Logical(Expr::Kind::kAnd, "and", "&&", &ExpressionParser::Comparison);
}

std::string_view ExpressionParser::TakeRelation() {
  if (lexer_.Accept("==")) return "=";
  if (lexer_.Accept("<>")) return "!=";
  for (const std::string_view relation : {"<", "<=", "=", "!=", ">=", ">"}) {
    if (lexer_.Accept(relation)) return relation;
  }
  return {};
}

const Expr* ExpressionParser::Comparison() {
  const Place place = lexer_.current().place;
  const Expr* result = nullptr;
  if (lexer_.Accept("not") || lexer_.Accept("!")) {
    const Level level = Nest();
    result = &Make(Expr::Kind::kNot, place, {Scalar(Comparison())});
  } else {
    const Expr* left = Union();
    if (lexer_.current().Is(")")) return left;  // By far the most common end.
    const std::string_view relation = TakeRelation();
    result = relation.empty() ? Membership(left) : Chain(left, relation);
    if (result == left) return left;
  }
  RequireConstantCondition(*result);
  return result;
}

// a <= b < c means a <= b and b < c.
const Expr* ExpressionParser::Chain(const Expr* first, std::string_view relation) {
  Operands operands = {Scalar(first)};
  std::string signs;
  while (!relation.empty()) {
    signs += fmt::format("{:2}", relation);
    operands.push_back(Arithmetic());
    const Place place = lexer_.current().place;
    relation = TakeRelation();
    if (!relation.empty() && (relation[0] != signs[0] || (signs[0] != '<' && signs[0] != '>'))) {
      lexer_.Unsupported(place, "a chain of comparisons that do not all point one way",
                         "join them with 'and'");
    }
  }
  return &Make(Expr::Kind::kCompare, first->place, std::move(operands), std::move(signs));
}

const Expr* ExpressionParser::Sum() {
  const Expr* first = Product();
  while (lexer_.current().IsOneOf({"+", "-", "less"})) {
    Operands terms = {Scalar(first)};
    std::string signs = "+";
    bool less = false;
    while (!less && lexer_.current().IsOneOf({"+", "-", "less"})) {
      less = lexer_.current().Is("less");
      signs += lexer_.Take().Is("+") ? '+' : '-';
      terms.push_back(Scalar(Product()));
    }
    const Expr& sum = Make(Expr::Kind::kSum, first->place, std::move(terms), std::move(signs));
    // a less b is max(a - b, 0).
    first = less ? &Make(Expr::Kind::kMax, sum.place, {&sum, MakeNumber(0, sum.place)}) : &sum;
  }
  return first;
}

const Expr* ExpressionParser::Product() {
  const auto at_operator = [&] { return lexer_.current().IsOneOf({"*", "/", "div", "mod"}); };
  const Expr* first = Unary();
  if (!at_operator()) return first;
  Operands factors = {Scalar(first)};
  std::string signs = "*";
  bool variable = first->variable;
  while (at_operator()) {
    const Token sign = lexer_.Take();
    signs += sign.text[0];
    factors.push_back(Scalar(Unary()));
    variable |= factors.back()->variable;
    if (variable && !in_command_ && sign.kind == Token::Kind::kName) {
      lexer_.Unsupported(sign.place, fmt::format("a variable in '{}'", sign.text));
    }
  }
  return &Make(Expr::Kind::kProduct, first->place, std::move(factors), std::move(signs));
}

const Expr* ExpressionParser::Unary() {
  const Level level = Nest();
  const Place place = lexer_.current().place;
  if (lexer_.Accept("+")) return Scalar(Unary());
  if (lexer_.Accept("-")) return &Make(Expr::Kind::kSum, place, {Scalar(Unary())}, "-");
  const Expr* base = Primary();
  if (!lexer_.Accept("^") && !lexer_.Accept("**")) return base;
  const Expr* power = MakeSmooth(Op::kPower, place, {Scalar(base), Scalar(Unary())});
  NoteChangedMeaning(*power);
  return power;
}

const Expr* ExpressionParser::Primary() {
  const Token& token = lexer_.current();
  if (token.kind == Token::Kind::kNumber) {
    const Token number = lexer_.Take();
    return MakeNumber(number.number, number.place);
  }
  if (token.Is("Infinity")) return MakeNumber(kInfinity, lexer_.Take().place);
  if (token.Is("(")) return Parenthesized();
  if (token.Is("if")) return Conditional();
  if (token.kind == Token::Kind::kName) return Named();
  if (token.Is("{")) return Braces();
  if (token.Is("<<")) return Piecewise();
  if (token.kind != Token::Kind::kString) lexer_.Expected("an expression");
  Expr& word = Make(Expr::Kind::kWord, token.place);
  word.word = syntax_.Word(lexer_.Take().Unquoted()).word;
  return &word;
}

std::optional<int> ExpressionParser::FindDummy(std::string_view name) const {
  for (int k = static_cast<int>(dummies_.size()) - 1; k >= 0; --k) {
    if (dummies_[k].name == name) return k;
  }
  return std::nullopt;
}

// The names of functions are not reserved, so what follows a name helps to tell what it is.
const Expr* ExpressionParser::Named() {
  const std::string_view name = lexer_.current().text;
  const std::optional<int> dummy = FindDummy(name);
  if (lexer_.next().Is("(")) return Call();
  // The block of `repeat while k < n {` is no indexing.
  if (lexer_.next().Is("{") && (!in_command_ || (!dummy && !syntax_.Find(name)) ||
                                lexer_.current().IsOneOf({"sum", "prod", "max", "min"}))) {
    return Iterated();
  }
  if (!dummy) {
    const Expr* reference = Reference();
    if (reference->variable) NoteVariableRead(reference->place);
    return reference;
  }
  Expr& index = Make(Expr::Kind::kDummy, lexer_.Take().place);
  index.index = *dummy;
  dummies_[*dummy].used = true;
  return &index;
}

const Expr* ExpressionParser::Parenthesized() {
  const Place place = lexer_.Take().place;
  const Expr* inner = Disjunction();
  if (lexer_.current().Is(",")) {
    Operands components = {Scalar(inner)};
    while (lexer_.Accept(",")) components.push_back(Arithmetic());
    Expr& tuple = Make(Expr::Kind::kTuple, place, std::move(components));
    tuple.dimension = static_cast<int>(tuple.operands.size());
    inner = &tuple;
  }
  lexer_.Expect(")");
  return inner;
}

const Expr* ExpressionParser::Conditional() {
  const Place place = lexer_.Take().place;
  const Expr* condition = Condition();
  if (lexer_.current().Is("}")) {
    lexer_.Unsupported(place, "an indexing by 'if' alone", "write {1..1: condition}");
  }
  lexer_.Expect("then");
  const Expr* then = Union();
  if (then->IsSet()) {
    lexer_.Expect("else");
    return CombineSets(Expr::Kind::kSetIf, place, {condition, then, Union()});
  }
  const Expr* otherwise = lexer_.Accept("else") ? Arithmetic() : MakeNumber(0, place);
  return &Make(Expr::Kind::kIf, place, {condition, Scalar(then), otherwise});
}

int ExpressionParser::Resolve(const Token& name) const {
  if (const std::optional<int> symbol = syntax_.Find(name.text)) return *symbol;
  std::vector<std::string> names;
  for (const Symbol& symbol : syntax_.symbols) names.push_back(symbol.name);
  for (const Dummy& dummy : dummies_) {
    if (!dummy.name.empty()) names.emplace_back(dummy.name);
  }
  lexer_.Fail(name.place, UnknownName("name", name.text, names));
}

const Expr* ExpressionParser::Reference() {
  const Token name = lexer_.ExpectName();
  const int index = Resolve(name);
  Symbol& symbol = syntax_.symbols[index];
  if (symbol.kind > Symbol::Kind::kDefinedVariable) {
    lexer_.Fail(name.place, fmt::format("'{}' is not a parameter or a variable", name.text));
  }
  Operands subscripts;
  if (lexer_.Accept("[")) {
    do subscripts.push_back(Constant("a subscript"));
    while (lexer_.Accept(","));
    lexer_.Expect("]");
  }
  if (std::ssize(subscripts) != symbol.indexing.dimension) {
    lexer_.Fail(name.place,
                fmt::format("'{}' takes {}, got {}", name.text,
                            Plural(symbol.indexing.dimension, "subscript"), subscripts.size()));
  }
  if (lexer_.current().Is(".")) lexer_.Unsupported(lexer_.current().place, "a suffix");
  const bool set = symbol.kind == Symbol::Kind::kSet;
  Expr& reference =
      Make(set ? Expr::Kind::kSetName : Expr::Kind::kSymbol, name.place, std::move(subscripts));
  reference.index = index;
  reference.variable = symbol.kind > Symbol::Kind::kParameter;
  // A set that mentions itself before anything shows its dimension has the default one.
  if (set) reference.dimension = symbol.dimension = std::max(1, symbol.dimension);
  mentioned_.push_back(index);
  return &reference;
}

}  // namespace qdlab::ampl
