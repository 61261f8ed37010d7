// The Environment's commands: let, fix, check, and the loops and tests around them.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "qdlab/model/instantiate/environment.h"

namespace qdlab::ampl {
namespace {

// An assigned value is kept, unlike a term of a sum, so it counts for more toward kMostSteps.
constexpr double kStepsOfAssignment = 4;
// This ends a `repeat` that never would after some millions of passes.
constexpr double kStepsOfRepetition = 10;

bool MayBreak(const std::vector<Command>& block) {
  return std::ranges::any_of(block, [](const Command& command) {
    return command.kind == Command::Kind::kBreak ||
           (command.kind == Command::Kind::kIf &&
            (MayBreak(command.body) || MayBreak(command.otherwise)));
  });
}

void MarkAssigned(const std::vector<Command>& block, std::vector<bool>& symbols) {
  for (const Command& command : block) {
    if (command.target != nullptr) symbols[command.symbol] = true;
    MarkAssigned(command.body, symbols);
    MarkAssigned(command.otherwise, symbols);
  }
}

// By symbol: whether the block may change it.
std::vector<bool> ChangedBy(const std::vector<Command>& block, const Syntax& syntax) {
  std::vector<bool> changed(syntax.symbols.size());
  MarkAssigned(block, changed);
  for (std::size_t k = 0; k < changed.size(); ++k) {
    for (const int used : syntax.symbols[k].uses) changed[k] = changed[k] || changed[used];
  }
  return changed;
}

}  // namespace

bool Environment::Execute(const std::vector<Command>& commands) {
  return std::ranges::all_of(commands, [&](const Command& command) { return Execute(command); });
}

bool Environment::Execute(const Command& command) {
  using enum Command::Kind;
  const Level level = Descend(command.place);
  Spend(1, command.place);
  // Assignments are kept, so loops that are sure to pass the limit are refused before they begin.
  if (dummies_.empty() && !command.indexing.sets.empty() && command.kind != kCheck) {
    Rehearse(owner_, 0, [&] { SpendAhead(command, ChangedBy(command.body, syntax_)); });
  }
  switch (command.kind) {
    case kData:
    case kLet:
    case kFix:
      Assign(command);
      return true;
    case kCheck:
      Check(command);
      return true;
    case kFor:
      For(command);
      return true;
    case kRepeat:
      while (Execute(command.body)) Spend(kStepsOfRepetition, command.place);
      return true;
    case kIf:
      return Execute(Holds(*command.value) ? command.body : command.otherwise);
    case kBreak:
      break;
  }
  return false;
}

// All values are computed before any is assigned, so `let {i in I} w[i] := w[i] / sum{j in I} w[j]`
// divides each by the same sum.
void Environment::Assign(const Command& command) {
  Table& table = tables_[command.symbol];
  if (table.overridden) return;
  std::vector<std::pair<std::vector<Member>, Assigned>> values;
  values.reserve(command.data.size());
  for (const Datum& datum : command.data) {
    values.emplace_back(datum.subscripts, Assigned{.value = datum.value, .place = datum.place});
  }
  if (const Expr* target = command.target) {
    const int outer_owner = std::exchange(owner_, command.symbol);
    const Expr& value = command.value != nullptr ? *command.value : *target;
    ForEach(command.indexing, [&] {
      std::vector<Member> subscripts;
      for (const Expr* part : target->operands) subscripts.push_back(FiniteElement(*part));
      Assigned assigned = {.place = target->place, .fixed = command.kind == Command::Kind::kFix};
      if (target->IsSet()) {
        assigned.set = std::make_shared<const Set>(SetOf(value));
      } else {
        assigned.value = Element(value);
      }
      Spend(kStepsOfAssignment, target->place);
      values.emplace_back(std::move(subscripts), std::move(assigned));
    });
    owner_ = outer_owner;
  }
  for (const auto& [subscripts, assigned] : values) {
    if (!table.states.empty()) Store(command.symbol, subscripts, assigned);
    table.assigned.Put(subscripts, assigned);
  }
  ForgetUsers(command.symbol);
}

void Environment::Check(const Command& command) {
  ForEach(command.indexing, [&] {
    if (Holds(*command.value)) return;
    const Tuple member =
        Tuple(dummies_).subspan(scope_ + command.indexing.first_dummy, command.indexing.dimension);
    Fail(command.place, member.empty() ? "this check fails"
                                       : fmt::format("this check fails for {}", Spell(member)));
  });
}

// Spends the steps that a loop, a test or an assignment is sure to take, without carrying it out.
void Environment::SpendAhead(const Command& command, const std::vector<bool>& changing) {
  const bool is_test = command.kind == Command::Kind::kIf;
  const std::vector<Command>& body =
      is_test && !Holds(*command.value) ? command.otherwise : command.body;
  if (MayBreak(body)) return;
  double each = command.target != nullptr ? kStepsOfAssignment : 0;
  std::vector<const Command*> steady;  // Loops and tests that will find what they would find now.
  for (const Command& inner : body) {
    const bool varies = !inner.indexing.sets.empty() || inner.kind == Command::Kind::kIf;
    each += 1 + (inner.target != nullptr && !varies ? kStepsOfAssignment : 0);
    if (varies && std::ranges::none_of(inner.uses, [&](int k) { return changing[k]; })) {
      steady.push_back(&inner);
    }
  }
  if (steady.empty() && command.indexing.rectangular && !is_test) {
    const auto passes = static_cast<double>(MembersOf(command.indexing, command.place).size());
    return Spend(passes * (1 + each), command.place);
  }
  ForEach(command.indexing, [&] {
    Spend(each, command.place);
    for (const Command* inner : steady) SpendAhead(*inner, changing);
  });
}

// The members are found first, since the body may change the sets that they come from.
void Environment::For(const Command& command) {
  const Set members = MembersOf(command.indexing, command.place);
  const std::size_t slot = scope_ + command.indexing.first_dummy;
  for (std::int64_t k = 0; k < members.size(); ++k) {
    Spend(1, command.place);
    dummies_.resize(slot + members.dimension());
    members.Get(k, std::span(dummies_).subspan(slot));
    if (!Execute(command.body)) break;
  }
  dummies_.resize(slot);
}

}  // namespace qdlab::ampl
