// The Environment's entries: where the value of each set, parameter and start comes from.

#include "qdlab/model/instantiate/environment.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/model/instantiate/size_check.h"
#include "qdlab/model/instantiate/wide_data.h"

namespace qdlab::ampl {
namespace {

std::string Subscripted(const std::string& name, Tuple subscripts) {
  return subscripts.empty() ? name : name + '[' + Spell(subscripts) + ']';
}

}  // namespace

Environment::Environment(const Source& source, const Syntax& syntax, std::uint64_t instance_seed,
                         std::uint64_t start_seed)
    : source_(source),
      syntax_(syntax),
      instance_seed_(instance_seed),
      start_seed_(start_seed),
      tables_(syntax.symbols.size()),
      owner_(syntax.objective) {
  for (int symbol = 0; symbol < std::ssize(tables_); ++symbol) {
    for (const int used : syntax.symbols[symbol].uses) {
      if (used != symbol) tables_[used].users.push_back(symbol);
    }
  }
}

void Environment::FailTooDeep(Place place) const {
  Fail(place, fmt::format("definitions depend on each other deeper than the limit of {} levels",
                          kMostRecursion));
}

void Environment::RequireRoom(double entries, Place place) const {
  if (entries <= kMostEntries) return;
  Fail(place, fmt::format("this has more entries than the limit of {:g}", kMostEntries));
}

void Environment::Spend(double steps, Place place) {
  steps_ += steps;
  if (steps_ > kMostSteps) {
    Fail(place, fmt::format("the model expands past the limit of {} indexed terms", kMostSteps));
  }
}

double Environment::Rehearse(int symbol, double steps, const Visit& visit) {
  const double before = std::exchange(steps_, steps_ + steps);
  std::unique_ptr<Rng> stream = std::move(tables_[symbol].rng);
  visit();
  tables_[symbol].rng = std::move(stream);
  return std::exchange(steps_, before) - before;
}

// Each symbol has a stream of its own, so that a change to one leaves the others' numbers alone.
Rng& Environment::Generator() {
  const Symbol& symbol = syntax_.symbols[owner_];
  std::unique_ptr<Rng>& rng = tables_[owner_].rng;
  const bool start = symbol.kind == Symbol::Kind::kVariable;
  if (!rng)
    rng = std::make_unique<Rng>(DeriveSeed(start ? start_seed_ : instance_seed_, symbol.name));
  return *rng;
}

// Visits a part of the symbol's declaration, whose dummies are those from `scope` on. They end
// here.
void Environment::InScope(int symbol, std::size_t scope, const Visit& visit) {
  const Level level = Descend(syntax_.symbols[symbol].place);
  const std::size_t outer_scope = std::exchange(scope_, scope);
  const int outer_owner = std::exchange(owner_, symbol);
  visit();
  dummies_.resize(std::exchange(scope_, outer_scope));
  owner_ = outer_owner;
}

void Environment::AtEntry(int symbol, std::int64_t position, const Visit& visit) {
  const Set& indices = Indices(symbol);
  const std::size_t scope = dummies_.size();
  dummies_.resize(scope + indices.dimension());
  indices.Get(position, std::span(dummies_).subspan(scope));
  InScope(symbol, scope, visit);
}

const Set& Environment::Indices(int symbol) {
  std::optional<Set>& indices = tables_[symbol].indices;
  if (indices) return *indices;
  const Symbol& declared = syntax_.symbols[symbol];
  Set members;
  InScope(symbol, dummies_.size(), [&] {
    if (!declared.indexing.rectangular) SizeCheck(syntax_, *this).CheckIndices(symbol);
    members = MembersOf(declared.indexing, declared.place);
  });
  RequireRoom(static_cast<double>(members.size()), declared.place);
  if (declared.indexing.rectangular) Spend(static_cast<double>(members.size()), declared.place);
  return indices.emplace(std::move(members));
}

std::string Environment::EntryName(int symbol, std::int64_t position) {
  const Set& indices = Indices(symbol);
  const std::size_t first = subscripts_.size();
  subscripts_.resize(first + indices.dimension());
  indices.Get(position, std::span(subscripts_).subspan(first));
  std::string name = Subscripted(syntax_.symbols[symbol].name, Tuple(subscripts_).subspan(first));
  subscripts_.resize(first);
  return name;
}

std::int64_t Environment::PositionOf(int symbol, Tuple subscripts, Place place) {
  const std::int64_t position = Indices(symbol).Position(subscripts);
  if (position >= 0) return position;
  Fail(place, fmt::format("the index of {} is out of range",
                          Subscripted(syntax_.symbols[symbol].name, subscripts)));
}

std::int64_t Environment::Position(const Expr& reference) {
  if (reference.operands.empty()) return 0;
  const std::size_t first = subscripts_.size();
  for (const Expr* subscript : reference.operands) subscripts_.push_back(Element(*subscript));
  if (!tables_[reference.index].indices) Indices(reference.index);  // It may move the stack.
  const std::int64_t position =
      PositionOf(reference.index, Tuple(subscripts_).subspan(first), reference.place);
  subscripts_.resize(first);
  return position;
}

// The position of an entry that the data may give only once.
std::int64_t Environment::FreshPosition(int symbol, Tuple subscripts, Place place) {
  const std::int64_t position = PositionOf(symbol, subscripts, place);
  if (tables_[symbol].states[position] == State::kUnset) return position;
  Fail(place, fmt::format("{} is given twice", EntryName(symbol, position)));
}

void Environment::Store(int symbol, std::int64_t position, Member value, State state, Place place) {
  Table& table = tables_[symbol];
  if (table.words.empty()) {
    table.numbers[position] = NumberIn(value, place);
  } else {
    table.numbers[position] = value.number;
    table.words[position] = value.word;
  }
  table.states[position] = std::max(state, table.states[position]);
  CheckRestrictions(symbol, position, value, place);
}

void Environment::StoreSet(int symbol, std::int64_t position, Set set, Place place) {
  Table& table = tables_[symbol];
  table.sets[position] = std::move(set);
  table.states[position] = State::kSet;
  for (const Symbol::Restriction& within : syntax_.symbols[symbol].restrictions) {
    std::optional<std::vector<Member>> stranger;
    AtEntry(symbol, position,
            [&] { stranger = FirstOutside(table.sets[position], *within.bound); });
    if (!stranger) continue;
    Fail(place,
         fmt::format("{} has the member {}, which is outside the set that it is declared within",
                     EntryName(symbol, position), Spell(*stranger)));
  }
}

void Environment::Store(int symbol, Tuple subscripts, const Assigned& assigned) {
  const auto& [value, set, place, fixed] = assigned;
  const std::int64_t position = PositionOf(symbol, subscripts, place);
  if (set) return StoreSet(symbol, position, *set, place);
  Store(symbol, position, value, fixed ? State::kFixed : State::kSet, place);
}

void Environment::CheckRestrictions(int symbol, std::int64_t position, Member value, Place place) {
  const Symbol& declared = syntax_.symbols[symbol];
  if (declared.kind != Symbol::Kind::kParameter) return;
  const auto refuse = [&](std::string_view rule) {
    Fail(place,
         fmt::format("{} must be {}, got {}", EntryName(symbol, position), rule, Spell(value)));
  };
  for (const Symbol::Restriction& restriction : declared.restrictions) {
    const std::string& relation = restriction.relation;
    if (relation == "integer") {
      if (NumberIn(value, place) != std::floor(value.number)) refuse("an integer");
    } else if (relation == "binary") {
      if (value != Member{0} && value != Member{1}) refuse("0 or 1");
    } else {
      AtEntry(symbol, position, [&] {
        if (relation == "in") {
          if (!Contains(*restriction.bound, Tuple(&value, 1)))
            refuse("in the set of its declaration");
        } else if (const Member bound = Element(*restriction.bound);
                   !Compare(value, relation, bound, place)) {
          refuse(fmt::format("{} {}", relation, Spell(bound)));
        }
      });
    }
  }
}

void Environment::StoreDatum(int symbol, const Datum& datum) {
  Store(symbol, FreshPosition(symbol, datum.subscripts, datum.place), datum.value, State::kSet,
        datum.place);
}

void Environment::StoreSetDatum(int symbol, const SetDatum& datum) {
  const std::size_t dimension = syntax_.symbols[symbol].dimension;
  Set set = Listed(dimension, datum.members, datum.place);
  const bool repeats = static_cast<std::size_t>(set.size()) * dimension < datum.members.size();
  for (std::int64_t k = 0; repeats && !datum.may_repeat && !syntax_.as_in_release_2; ++k) {
    const Tuple member = Tuple(datum.members).subspan(k * dimension, dimension);
    if (set.Position(member) == k) continue;
    Fail(datum.place,
         fmt::format("the member {} is given twice{}", Spell(member),
                     member[0].word == nullptr
                         ? "; labels that are one number, such as 7 and 007, need quotes"
                         : ""));
  }
  StoreSet(symbol, FreshPosition(symbol, datum.subscripts, datum.place), std::move(set),
           datum.place);
}

void Environment::StoreWideData(int symbol, const WideData& wide) {
  Set wanted;
  InScope(symbol, dummies_.size(), [&] { wanted = SetOf(*wide.set); });
  std::vector<const WideData::Column*> columns;
  try {
    columns = ColumnsOf(wide, wanted);
  } catch (const InputError& error) {
    Fail(wide.set->place, error.what());
  }
  for (std::int64_t k = 0; k < wanted.size(); ++k) {
    for (Datum datum : columns[k]->data) {
      wanted.Get(k, {&datum.subscripts[wide.subscript], 1});
      StoreDatum(symbol, datum);
    }
  }
}

std::optional<Set> Environment::SetOfEveryInstance(const Expr& expr) {
  const Set set = SetOf(expr);
  for (std::size_t k = 0; k < tables_.size(); ++k) {
    const bool may_change = syntax_.symbols[k].assigned || syntax_.symbols[k].IsSettable();
    if (tables_[k].rng || (may_change && !tables_[k].states.empty())) return std::nullopt;
  }
  return set;
}

void Environment::Fill(int symbol) {
  const Symbol& declared = syntax_.symbols[symbol];
  Table& table = tables_[symbol];
  const std::int64_t size = Indices(symbol).size();
  table.states.assign(size, State::kUnset);
  if (declared.kind == Symbol::Kind::kSet) {
    table.sets.assign(size, Set());
  } else {
    table.numbers.assign(size, 0);
    table.words.assign(declared.symbolic ? size : 0, nullptr);
  }
  if (table.overridden) return Store(symbol, 0, {*table.overridden}, State::kSet, declared.place);
  for (const Datum& datum : declared.data) StoreDatum(symbol, datum);
  for (const SetDatum& datum : declared.set_data) StoreSetDatum(symbol, datum);
  for (const WideData& wide : declared.wide_data) StoreWideData(symbol, wide);
  Spend(table.assigned.size(), declared.place);
  for (std::int32_t k = 0; k < table.assigned.size(); ++k) {
    Store(symbol, table.assigned.subscripts(k), table.assigned.value(k));
  }
  const Expr* const value =
      declared.definition != nullptr ? declared.definition : declared.fallback;
  if (value == nullptr) return;
  if (std::ranges::count(table.states, State::kUnset) == size)
    SizeCheck(syntax_, *this).CheckValue(symbol, *value);
  // In order, so that a recurrence finds its earlier entries done, and draws have fixed places.
  for (std::int64_t k = 0; k < size; ++k) Compute(symbol, k, declared.place);
}

// Makes sure that the entry has its value. A variable with no start keeps 0.
void Environment::Compute(int symbol, std::int64_t position, Place use) {
  Table& table = tables_[symbol];
  if (table.states.empty()) Fill(symbol);
  if (table.states[position] >= State::kSet) return;
  const Symbol& declared = syntax_.symbols[symbol];
  const bool set = declared.kind == Symbol::Kind::kSet;
  const Expr* expr = declared.definition != nullptr ? declared.definition : declared.fallback;
  if (expr == nullptr && declared.kind == Symbol::Kind::kVariable) return;
  if (expr == nullptr) {
    Fail(use, fmt::format("the {} {} has no value", set ? "set" : "parameter",
                          EntryName(symbol, position)));
  }
  if (table.states[position] == State::kBusy) {
    Fail(use, fmt::format("{} is defined by itself", EntryName(symbol, position)));
  }
  table.states[position] = State::kBusy;
  if (set) {
    Set members;
    AtEntry(symbol, position, [&] { members = SetOf(*expr); });
    return StoreSet(symbol, position, std::move(members), expr->place);
  }
  Member value;
  AtEntry(symbol, position, [&] { value = Element(*expr); });
  Store(symbol, position, value, State::kSet, expr->place);
}

Member Environment::Entry(int symbol, std::int64_t position, Place use) {
  const Table& table = tables_[symbol];
  if (table.states.empty() || table.states[position] < State::kSet) Compute(symbol, position, use);
  return {table.numbers[position], table.words.empty() ? nullptr : table.words[position]};
}

double Environment::Value(int symbol, std::int64_t position, Place use) {
  return NumberIn(Entry(symbol, position, use), use);
}

const Set& Environment::NamedSet(const Expr& name) {
  const std::int64_t position = Position(name);
  Compute(name.index, position, name.place);
  return tables_[name.index].sets[position];
}

bool Environment::IsFixed(int symbol, std::int64_t position) const {
  return tables_[symbol].states[position] == State::kFixed;
}

void Environment::ForgetUsers(int symbol) {
  for (std::vector<int> open = tables_[symbol].users; !open.empty();) {
    const int user = open.back();
    open.pop_back();
    Spend(1, syntax_.symbols[symbol].place);
    Table& table = tables_[user];
    if (!table.indices) continue;  // Then nothing has been computed from it either.
    table.indices.reset();
    table.states.clear();
    open.insert(open.end(), table.users.begin(), table.users.end());
  }
}

void Environment::Override(int symbol, double value) {
  tables_[symbol].overridden = value;
  Fill(symbol);
  ForgetUsers(symbol);
}

}  // namespace qdlab::ampl
