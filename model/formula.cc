#include "qdlab/model/formula.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/model/graph/graph_problem.h"
#include "qdlab/model/instantiate/expander.h"
#include "qdlab/model/parse/expression_parser.h"

namespace qdlab {

std::vector<std::string> FormulaNames(std::string_view text) {
  const ampl::Source source("formula", text);
  std::vector<std::string> names;
  std::vector<std::string_view> dummies;
  for (ampl::Lexer lexer(source, ampl::Lexer::Names::kFormula);
       lexer.current().kind != ampl::Token::Kind::kEnd; lexer.Take()) {
    const ampl::Token& token = lexer.current();
    if (lexer.next().Is("in")) dummies.push_back(token.text);
    if (token.kind == ampl::Token::Kind::kName && !token.IsReserved() && !lexer.next().Is("(") &&
        !lexer.next().Is("{") && std::count(dummies.begin(), dummies.end(), token.text) == 0 &&
        std::count(names.begin(), names.end(), token.text) == 0) {
      names.emplace_back(token.text);
    }
  }
  return names;
}

// The coefficients are its first symbols, and the columns follow them.
struct Formula::Parsed {
  Parsed(std::string_view text, const FormulaData& data)
      : source(std::make_shared<ampl::Source>("formula", text)) {
    using enum ampl::Symbol::Kind;
    for (const std::string& name : data.coefficients) syntax.Declare(kVariable, name, 0);
    for (const std::string& name : data.columns) syntax.Declare(kParameter, name, 0);
    ampl::Lexer lexer(*source, ampl::Lexer::Names::kFormula);
    expr = ampl::ExpressionParser(lexer, syntax).Arithmetic();
    if (lexer.current().kind != ampl::Token::Kind::kEnd) lexer.Expected("an operator");
    if (syntax.random) lexer.Fail(0, "a formula cannot draw random numbers");
  }

  std::shared_ptr<const ampl::Source> source;
  ampl::Syntax syntax;
  const ampl::Expr* expr = nullptr;
};

class Formula::RowExpander {
 public:
  explicit RowExpander(const Formula& formula)
      : data_(formula.data_),
        parsed_(*formula.parsed_),
        environment_(*parsed_.source, parsed_.syntax, 0, 0) {}

  ampl::NodeId Expand(std::size_t row, ampl::Graph& graph) {
    const int n = graph.variables();
    const double* value = data_.values.data() + row * data_.columns.size();
    for (int j = 0; j < std::ssize(data_.columns); ++j) environment_.Override(n + j, *value++);
    ampl::Expander expander(parsed_.syntax, environment_, graph);
    for (int k = 0; k < n; ++k) expander.Bind(k, {graph.Scaled(k, data_.scales[k])});
    try {
      return expander.Expand(*parsed_.expr);
    } catch (const InputError& error) {
      throw InputError(fmt::format("used row {}, {}", row + 1, error.what()));
    }
  }

 private:
  const FormulaData& data_;
  const Parsed& parsed_;
  ampl::Environment environment_;
};

Formula::Formula(std::string_view text, FormulaData data)
    : data_(std::move(data)), parsed_(std::make_shared<Parsed>(text, data_)) {
  constexpr std::size_t kMostNumbers = 100'000'000;  // As many as a table may have.
  constexpr std::size_t kRowsToJudgeBy = 1000;
  RowExpander expander(*this);
  for (std::size_t row = 0; row < data_.rows; ++row) {
    ampl::Graph graph(variables());
    columns_.Add(graph, expander.Expand(row, graph));
    if (columns_.numbers() / std::max(row + 1, kRowsToJudgeBy) * data_.rows > kMostNumbers) {
      throw InputError(fmt::format(
          "the formula's terms that vary by row, times {} rows, are past the limit of {} numbers",
          data_.rows, kMostNumbers));
    }
  }
}

std::vector<ampl::NodeId> Formula::Expand(std::span<const std::size_t> rows,
                                          ampl::Graph& graph) const {
  RowExpander expander(*this);
  std::vector<ampl::NodeId> nodes;
  nodes.reserve(rows.size());
  for (const std::size_t row : rows) nodes.push_back(expander.Expand(row, graph));
  return nodes;
}

std::shared_ptr<const Problem> Formula::Minimizing(ampl::Graph graph,
                                                   ampl::Affine objective) const {
  ampl::Program program = {.graph = std::move(graph), .objective = std::move(objective)};
  return ampl::GraphProblem::Compile(parsed_->source, program);
}

}  // namespace qdlab
