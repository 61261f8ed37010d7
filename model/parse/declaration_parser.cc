#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "qdlab/core/error.h"
#include "qdlab/model/parse/statements.h"

namespace qdlab::ampl {
namespace {

class DeclarationParser : Parsing {
 public:
  explicit DeclarationParser(const Parsing& parsing) : Parsing(parsing) {}

  void Parse() {
    if (lexer_.Accept("set")) return SetAttributes(Declare(Symbol::Kind::kSet));
    if (lexer_.Accept("param")) return Attributes(Declare(Symbol::Kind::kParameter));
    if (lexer_.Accept("var")) return Attributes(Declare(Symbol::Kind::kVariable));
    if (lexer_.current().IsOneOf({"minimize", "maximize"})) return Objective();
    Constraint();
  }

 private:
  // An alias is a string after the name, which only describes it.
  void SkipAlias() {
    if (lexer_.current().kind == Token::Kind::kString) lexer_.Take();
  }

  Symbol& Declare(Symbol::Kind kind) {
    const Token name = lexer_.ExpectName();
    if (syntax_.Find(name.text)) {
      lexer_.Fail(name.place, fmt::format("'{}' is already declared", name.text));
    }
    if (name.IsReserved()) {
      lexer_.Fail(name.place, fmt::format("'{}' is a reserved word", name.text));
    }
    SkipAlias();
    Indexing indexing = lexer_.current().Is("{") ? expressions_.ParseIndexing() : Indexing();
    Symbol& symbol = syntax_.symbols[syntax_.Declare(kind, name.text, name.place)];
    symbol.indexing = std::move(indexing);
    return symbol;
  }

  // The first attribute that has a dimension gives it to the set.
  const Expr* SetLike(Symbol& set) {
    const Expr* expr = expressions_.Set();
    if (set.dimension == 0 && !expr->IsEmptyList()) set.dimension = expr->dimension;
    expressions_.RequireDimension(*expr, set.dimension);
    return expr;
  }

  void Dimension(Symbol& set) {
    const Token count = lexer_.current();
    if (count.kind != Token::Kind::kNumber || count.number != std::floor(count.number) ||
        count.number < 1 || count.number > kMostNesting) {
      lexer_.Expected(fmt::format("a whole number from 1 to {}", kMostNesting));
    }
    if (set.dimension != 0 && set.dimension != count.number) {
      lexer_.Fail(count.place,
                  fmt::format("'{}' already has dimension {}", set.name, set.dimension));
    }
    set.dimension = static_cast<int>(lexer_.Take().number);
  }

  void SetAttributes(Symbol& set) {
    for (lexer_.Accept(","); !lexer_.current().Is(";"); lexer_.Accept(",")) {
      if (lexer_.Accept(":=") || lexer_.Accept("=")) {
        set.definition = SetLike(set);
      } else if (lexer_.Accept("default")) {
        set.fallback = SetLike(set);
      } else if (lexer_.Accept("within") || lexer_.Accept("in")) {
        set.restrictions.push_back({"within", SetLike(set)});
      } else if (lexer_.Accept("dimen")) {
        Dimension(set);
      } else if (lexer_.current().IsOneOf({"ordered", "circular"})) {
        // Every set keeps the order in which its members came.
        set.circular = lexer_.Take().Is("circular");
        if (lexer_.current().Is("by")) lexer_.Unsupported(lexer_.current().place, "'ordered by'");
      } else {
        lexer_.Expected("';'");
      }
    }
    set.dimension = std::max(1, set.dimension);
  }

  void Attributes(Symbol& symbol) {
    const bool variable = symbol.kind == Symbol::Kind::kVariable;
    const auto value = [&] {
      return variable ? expressions_.Arithmetic() : expressions_.Constant("a parameter");
    };
    for (lexer_.Accept(","); !lexer_.current().Is(";"); lexer_.Accept(",")) {
      const Token word = lexer_.current();
      if (variable && word.IsOneOf({"integer", "binary"})) {
        lexer_.Unsupported(word.place, fmt::format("an integer variable ('{}')", word.text));
      } else if (variable && word.IsOneOf({"coeff", "obj", "cover", "suffix"})) {
        lexer_.Unsupported(word.place, fmt::format("'{}' in a variable's declaration", word.text));
      } else if (!variable && lexer_.Accept("symbolic")) {
        symbol.symbolic = true;
      } else if (!variable && word.IsOneOf({"integer", "binary", "logical"})) {
        symbol.restrictions.push_back(
            {lexer_.Take().Is("integer") ? "integer" : "binary", nullptr});
      } else if (lexer_.Accept("default") || (variable && lexer_.Accept(":="))) {
        symbol.fallback = value();
      } else if (lexer_.Accept(":=") || lexer_.Accept("=")) {
        if (variable) symbol.kind = Symbol::Kind::kDefinedVariable;
        symbol.definition = value();
      } else if (lexer_.Accept("in")) {
        Domain(symbol);
      } else {
        const std::string_view relation = expressions_.TakeRelation();
        if (relation.empty()) lexer_.Expected("';'");
        if (variable && relation != "<=" && relation != ">=") {
          lexer_.Fail(word.place, "a variable's bound is written with <= or >=");
        }
        symbol.restrictions.push_back({std::string(relation), expressions_.Constant("a bound")});
      }
    }
  }

  // in [a, b], or for a parameter in any set.
  void Domain(Symbol& symbol) {
    if (lexer_.next().Is("[") && !syntax_.Find("interval")) lexer_.Accept("interval");
    if (lexer_.Accept("[")) {
      symbol.restrictions.push_back({">=", expressions_.Constant("a bound")});
      lexer_.Expect(",");
      symbol.restrictions.push_back({"<=", expressions_.Constant("a bound")});
      lexer_.Expect("]");
    } else if (symbol.kind == Symbol::Kind::kParameter) {
      symbol.restrictions.push_back({"in", expressions_.Set()});
      expressions_.RequireDimension(*symbol.restrictions.back().bound, 1);
    } else {
      lexer_.Unsupported(lexer_.current().place, "a variable in a discrete set of values");
    }
  }

  void Objective() {
    const Token word = lexer_.Take();
    if (syntax_.objective >= 0) lexer_.Unsupported(word.place, "a second objective");
    syntax_.objective = static_cast<int>(syntax_.symbols.size());
    syntax_.maximize = word.Is("maximize");
    // Published models often give the objective the name of one of their variables.
    const Token name = lexer_.ExpectName();
    SkipAlias();
    if (lexer_.current().Is("{")) lexer_.Unsupported(name.place, "an indexed objective");
    lexer_.Expect(":");
    const Expr* definition = expressions_.Arithmetic();
    syntax_.symbols.push_back({.kind = Symbol::Kind::kObjective,
                               .name = std::string(name.text),
                               .place = name.place,
                               .definition = definition});
  }

  void ConstraintKeyword() {
    if (lexer_.Accept("subject") || lexer_.Accept("subj")) return lexer_.Expect("to");
    if (lexer_.Accept("s.t.")) return;
    if (lexer_.current().kind != Token::Kind::kName) lexer_.Expected("a statement");
    if (lexer_.next().IsOneOf({":", "{"}) || lexer_.next().kind == Token::Kind::kString) return;
    lexer_.Fail(lexer_.current().place,
                UnknownName("statement", lexer_.current().text,
                            {"set", "param", "var", "minimize", "maximize", "subject", "let", "fix",
                             "check", "data", "model", "include", "table"}));
  }

  void Constraint() {
    ConstraintKeyword();
    Symbol& constraint = Declare(Symbol::Kind::kConstraint);
    // A start for the multiplier, which no method here takes.
    if (lexer_.Accept(":=") || lexer_.Accept("default")) expressions_.Constant("a multiplier");
    lexer_.Expect(":");
    const Expr* left = expressions_.Arithmetic();
    do {
      lexer_.Accept(",");  // As GNU MathProg allows.
      const Place place = lexer_.current().place;
      if (lexer_.current().IsOneOf({"or", "||", "and", "&&"})) {
        lexer_.Unsupported(place, "a logical constraint");
      }
      const std::string_view relation = expressions_.TakeRelation();
      if (relation.empty()) lexer_.Expected(constraint.relations.empty() ? "<=, >= or =" : "';'");
      if (relation != "<=" && relation != ">=" && relation != "=") {
        lexer_.Fail(place, "a constraint is written with <=, >= or =");
      }
      constraint.relations.push_back({left, relation[0], expressions_.Arithmetic()});
      left = constraint.relations.back().right;
    } while (constraint.relations.size() < 2 && !lexer_.current().Is(";"));
  }
};

}  // namespace

void ParseDeclaration(const Parsing& parsing) { DeclarationParser(parsing).Parse(); }

}  // namespace qdlab::ampl
