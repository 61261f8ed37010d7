#include "qdlab/model/instantiate/size_check.h"

#include <fmt/format.h>

#include <algorithm>

namespace qdlab::ampl {
namespace {

// Beside its two sides, a constraint has a group of two pieces, and a term in the violation.
constexpr double kTermsOfConstraint = 4;

bool HasPieces(const Expr& expr) {
  return expr.variable && expr.kind >= Expr::Kind::kMax && expr.kind <= Expr::Kind::kKthLargest;
}

// The terms that the expression itself adds to those of its operands.
double OwnTerms(const Expr& expr) {
  using enum Expr::Kind;
  if (!expr.variable || expr.kind == kSum || expr.kind == kIf) return 0;
  if (expr.kind == kAbs) return 3;
  const auto varying =
      static_cast<double>(std::ranges::count(expr.operands, true, &Expr::variable));
  if (expr.kind == kProduct) return varying - 1;
  return HasPieces(expr) && expr.over == nullptr ? 1 + static_cast<double>(expr.operands.size())
                                                 : 1;
}

}  // namespace

const SizeCheck::Form& SizeCheck::FormOf(const Expr& expr) {
  if (const auto known = forms_.find(&expr); known != forms_.end()) return known->second;
  Form form = {.loops = expr.over != nullptr, .terms = OwnTerms(expr)};
  double inner = 0;
  for (const Expr* operand : expr.operands) {
    const Form& part = FormOf(*operand);
    // A branch counts only where it is taken, as if it were a loop of one pass or none.
    form.loops |= part.loops || (expr.kind == Expr::Kind::kIf && part.terms > 0);
    inner += part.terms;
  }
  if (!form.loops) form.terms += inner;
  return forms_[&expr] = form;
}

void SizeCheck::AddTerms(double terms, Place place) {
  terms_ += terms;
  if (terms_ <= kMostTerms) return;
  may_be_too_large_ = true;
  if (!exact_) return;
  environment_.Fail(place, fmt::format("the model expands past the limit of {} terms", kMostTerms));
}

// Calls `visit` with the number of passes that the innermost loop makes, each time that it is run.
// Its condition is tested only if the number matters, and then only in the exact round.
void SizeCheck::ForEachRun(const Indexing& indexing, bool size_matters,
                           const Callback<double>& visit) {
  const Indexing::Part& last = indexing.sets.back();
  if (!last.fixed.empty() || (indexing.condition != nullptr && size_matters && exact_)) {
    return environment_.ForEach(indexing, [&] { visit(1); });
  }
  const auto [outer, is_new] = outer_loops_.try_emplace(&indexing, indexing);
  if (is_new) {
    outer->second.sets.pop_back();
    outer->second.condition = nullptr;
  }
  environment_.ForEach(outer->second, [&] {
    const auto passes = static_cast<double>(environment_.SetOf(*last.set).size());
    environment_.Spend(passes, last.set->place);
    visit(passes);
  });
}

void SizeCheck::CountMembers(const Indexing& indexing, Place place) {
  if (indexing.rectangular) return;  // Such a set is never listed.
  double members = 0;
  ForEachRun(indexing, true, [&](double passes) {
    members += passes;
    may_be_too_large_ |= members > kMostEntries;
    if (exact_) environment_.RequireRoom(members, place);
  });
}

void SizeCheck::Count(const Expr& expr) {
  using enum Expr::Kind;
  const Form& form = FormOf(expr);
  AddTerms(form.terms, expr.place);
  if (!form.loops) return;
  if (expr.kind == kIf || expr.kind == kSetIf) {
    return Count(*expr.operands[environment_.Finite(*expr.operands[0]) != 0 ? 1 : 2]);
  }
  // Later operands of these may be meaningless where an earlier one decides.
  if (expr.kind == kAnd || expr.kind == kOr || expr.kind == kCompare) return;
  if (expr.over == nullptr) {
    for (const Expr* operand : expr.operands) Count(*operand);
    return;
  }
  if (expr.operands.empty()) return CountMembers(*expr.over, expr.place);
  const Expr& body = *expr.operands.back();
  const double joins = expr.variable && expr.kind != kSum ? 1 : 0;  // A piece or a factor.
  if (FormOf(body).loops) {
    return environment_.ForEach(*expr.over, [&] {
      AddTerms(joins, expr.place);
      Count(body);
    });
  }
  const double each = joins + FormOf(body).terms;
  ForEachRun(*expr.over, each > 0, [&](double passes) { AddTerms(passes * each, expr.place); });
}

void SizeCheck::CountSymbol(int symbol, const std::vector<const Expr*>& parts,
                            double terms_per_entry) {
  const Place place = syntax_.symbols[symbol].place;
  const std::int64_t entries = environment_.Indices(symbol).size();
  steps_ = environment_.Rehearse(symbol, steps_, [&] {
    AddTerms(static_cast<double>(entries) * terms_per_entry, place);
    for (const Expr* part : parts) {
      if (!FormOf(*part).loops) {
        AddTerms(static_cast<double>(entries) * FormOf(*part).terms, place);
        continue;
      }
      for (std::int64_t k = 0; k < entries; ++k)
        environment_.AtEntry(symbol, k, [&] { Count(*part); });
    }
  });
}

void SizeCheck::CheckInTwoRounds(const Environment::Visit& round) {
  round();
  if (!may_be_too_large_) return;
  exact_ = true;
  steps_ = terms_ = 0;
  round();
}

void SizeCheck::CheckProblem() {
  CheckInTwoRounds([&] {
    // A symbol uses only earlier ones and itself, so its users have been seen when it is reached.
    std::vector<bool> used(syntax_.symbols.size());
    for (int symbol = static_cast<int>(used.size()) - 1; symbol >= 0; --symbol) {
      const Symbol& declared = syntax_.symbols[symbol];
      const bool defined = declared.kind == Symbol::Kind::kDefinedVariable;
      if (defined ? !used[symbol] && declared.restrictions.empty()
                  : declared.kind < Symbol::Kind::kConstraint)
        continue;
      for (const int other : declared.uses) used[other] = true;
      std::vector<const Expr*> parts;
      if (declared.definition != nullptr) parts.push_back(declared.definition);
      for (const Relation& relation : declared.relations)
        parts.insert(parts.end(), {relation.left, relation.right});
      CountSymbol(symbol, parts,
                  kTermsOfConstraint * static_cast<double>(declared.relations.size()));
    }
  });
}

void SizeCheck::CheckValue(int symbol, const Expr& value) {
  const Symbol& declared = syntax_.symbols[symbol];
  // A recurrence needs its own entries to be counted.
  if (std::ranges::count(declared.uses, symbol) > 0 || value.variable) return;
  CheckInTwoRounds([&] { CountSymbol(symbol, {&value}, 0); });
}

void SizeCheck::CheckIndices(int symbol) {
  const Symbol& declared = syntax_.symbols[symbol];
  CheckInTwoRounds([&] {
    environment_.Rehearse(symbol, 0, [&] { CountMembers(declared.indexing, declared.place); });
  });
}

}  // namespace qdlab::ampl
