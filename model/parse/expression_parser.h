#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "qdlab/model/parse/lexer.h"
#include "qdlab/model/parse/syntax.h"

namespace qdlab::ampl {

// Parses expressions with AMPL's precedence. Arithmetic and logic are in expression_parser.cc, sets
// and indexings in set_parser.cc, and functions and iterated operators in function_parser.cc.
//
// Numbers, tuples and sets share one grammar, since "(" may begin any of them. Each operator then
// checks what it was given.
class ExpressionParser {
 public:
  // Holds on to both.
  ExpressionParser(Lexer& lexer, Syntax& syntax) : lexer_(lexer), syntax_(syntax) {}

  // The symbols that were mentioned since the last call.
  std::vector<int> TakeMentioned();
  // The same, and it forgets all dummies.
  std::vector<int> EndStatement();
  // Forgets the dummies of this indexing, and any later ones.
  void Leave(const Indexing& indexing) { dummies_.resize(indexing.first_dummy); }
  // In a command, a variable stands for its current value, and so may be used as a parameter is.
  // EndStatement ends this.
  void BeginCommand() { in_command_ = true; }
  // Where the statement first reads a variable.
  [[nodiscard]] std::optional<Place> variable_read() const { return variable_read_; }
  void NoteVariableRead(Place place) { variable_read_ = variable_read_.value_or(place); }

  // A number or a word. Stops before a comparison.
  const Expr* Arithmetic() { return Scalar(Sum()); }
  // The same, refusing variables in it; `role` names it in the message.
  const Expr* Constant(std::string_view role);
  const Expr* Condition();
  const Expr* Set() { return RequireSet(Union()); }
  // Fails unless the members of `set` have this many components.
  void RequireDimension(const Expr& set, int dimension) const;
  // From '{' to '}'. Its dummies stay in scope.
  Indexing ParseIndexing();
  // A declared set, parameter or variable with its subscripts. Naming a variable does not read it.
  const Expr* Reference();
  // The symbol of a name; fails with the nearest known name.
  [[nodiscard]] int Resolve(const Token& name) const;
  // Takes a comparison sign and returns it as "<", "<=", "=", "!=", ">=" or ">"; empty if none.
  std::string_view TakeRelation();

  // Fails past kMostNesting.
  [[nodiscard]] Level Nest();

 private:
  using Rule = const Expr* (ExpressionParser::*)();
  using Operands = std::vector<const Expr*>;
  struct Dummy {
    std::string_view name;
    const Expr* set = nullptr;  // The one that it runs over, if next(t) may evaluate that again.
    bool used = false;
  };

  Expr& Make(Expr::Kind kind, Place place, Operands operands = {}, std::string signs = {});
  const Expr* MakeSmooth(Op op, Place place, Operands operands);
  const Expr* MakeNumber(double number, Place place);
  const Expr* Scalar(const Expr* expr) const;
  void RequireConstant(const Expr& expr, std::string_view role) const;
  void RequireConstantCondition(const Expr& expr) const;
  [[nodiscard]] std::optional<int> FindDummy(std::string_view name) const;

  // From the loosest binding to the tightest.
  const Expr* Logical(Expr::Kind kind, std::string_view word, std::string_view sign, Rule operand);
  const Expr* Disjunction();
  const Expr* Conjunction();
  const Expr* Comparison();
  const Expr* Chain(const Expr* first, std::string_view relation);
  const Expr* Membership(const Expr* left);
  const Expr* SetOperations(std::initializer_list<std::string_view> words, Rule operand);
  const Expr* Union() {
    return SetOperations({"union", "diff", "symdiff"}, &ExpressionParser::Intersection);
  }
  const Expr* Intersection() { return SetOperations({"inter"}, &ExpressionParser::Cross); }
  const Expr* Cross() { return SetOperations({"cross"}, &ExpressionParser::Range); }
  const Expr* Range();
  const Expr* Sum();
  const Expr* Product();
  const Expr* Unary();
  const Expr* Primary();
  const Expr* Named();
  const Expr* Parenthesized();
  const Expr* Conditional();

  const Expr* RequireSet(const Expr* expr) const;
  const Expr* RequireMember(const Expr* expr) const;
  const Expr* CombineSets(Expr::Kind kind, Place place, Operands operands);
  const Expr* Braces();
  [[nodiscard]] bool AtTupleOfDummies() const;
  void AddTupleOfDummies(Indexing& indexing);
  void AddPart(Indexing& indexing, Indexing::Part part, std::vector<Dummy> dummies);
  const Expr* List(Place place, Operands members);

  const Expr* Iterated();
  const Expr* Ranked(Expr::Kind kind, Place place, const Indexing& over);
  const Expr* Norm(Place place, Operands components, const Indexing* over);
  const Expr* Call();
  void NoteChangedMeaning(const Expr& call);
  Operands Arguments(const Token& name, std::size_t fewest, std::size_t most);
  [[noreturn]] void FailUnknownFunction(const Token& name) const;
  const Expr* SetFunction(const Token& name, Expr::Kind kind, Operands arguments);
  const Expr* Piecewise();
  const Expr* Sequence(std::string_view end);

  Lexer& lexer_;
  Syntax& syntax_;
  std::vector<Dummy> dummies_;  // In scope, outermost first.
  std::vector<int> mentioned_;
  std::optional<Place> variable_read_;
  bool in_command_ = false;
  int depth_ = 0;
};

}  // namespace qdlab::ampl
