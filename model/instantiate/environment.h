#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "qdlab/core/rng.h"
#include "qdlab/model/instantiate/assignments.h"
#include "qdlab/model/instantiate/callback.h"
#include "qdlab/model/instantiate/set.h"
#include "qdlab/model/parse/syntax.h"

namespace qdlab::ampl {

// slope * x + constant + the sum of change * max(x - at, 0) over the hinges.
struct PiecewiseLinear {
  struct Hinge {
    double at;
    double change;
  };

  double slope = 0;
  double constant = 0;
  std::vector<Hinge> hinges;

  [[nodiscard]] double operator()(double x) const;
};

// The values of a model's sets and parameters, and of its variables at the start. Each is computed
// when it is first needed, since data may follow the declarations that use them.
//
// The values themselves are kept by environment.cc. Expressions are evaluated in number.cc and
// set_value.cc, and commands are carried out in commands.cc.
class Environment {
 public:
  using Visit = Callback<>;

  // Holds on to both. Parameters draw from `instance_seed`, and starts from `start_seed`.
  Environment(const Source& source, const Syntax& syntax, std::uint64_t instance_seed,
              std::uint64_t start_seed);

  // Sets a scalar, whatever the data and `let` say.
  void Override(int symbol, double value);
  // False if a `break` ended them.
  bool Execute(const std::vector<Command>& commands);

  // Variables in `expr` take their current values.
  double Number(const Expr& expr);
  // The same, refusing infinity and NaN.
  double Finite(const Expr& expr);
  Set SetOf(const Expr& expr);
  // The same, unless it rests on a setting, a draw or a command. It must be the first call.
  std::optional<Set> SetOfEveryInstance(const Expr& expr);
  // Calls `visit` with the dummies set to each member in turn.
  void ForEach(const Indexing& indexing, const Visit& visit) {
    Loop(indexing, 0, scope_ + indexing.first_dummy, visit);
  }
  // Calls `visit` with each operand from `first` on, or with the last for each member of `over`.
  void ForEachTerm(const Expr& expr, std::size_t first, const Callback<const Expr&>& visit);
  // The k of sum_largest, sum_smallest or kth_largest, checked against the number of its terms.
  int Rank(const Expr& expr, std::size_t terms);
  // The function that a piecewise-linear term applies to its argument.
  PiecewiseLinear Pieces(const Expr& expr);

  const Set& Indices(int symbol);
  // Which entry a reference with subscripts means.
  std::int64_t Position(const Expr& reference);
  // Calls `visit` with the dummies of the symbol's declaration set to one entry's subscripts.
  void AtEntry(int symbol, std::int64_t position, const Visit& visit);
  // `use` is the place to blame if the entry has no value, or has a word.
  double Value(int symbol, std::int64_t position, Place use);
  [[nodiscard]] bool IsFixed(int symbol, std::int64_t position) const;
  // Such as "x[1,'a']".
  std::string EntryName(int symbol, std::int64_t position);

  [[noreturn]] void Fail(Place place, std::string_view cause) const { source_.Fail(place, cause); }
  [[noreturn]] void FailNotFinite(double value, Place place) const;
  // Counts work toward kMostSteps.
  void Spend(double steps, Place place);
  // Calls `visit` as a trial, which uses up neither steps nor the symbol's random numbers. It is
  // held to kMostSteps as if `steps` more were spent already. Returns those plus its own.
  double Rehearse(int symbol, double steps, const Visit& visit);

  // Fails past kMostRecursion.
  [[nodiscard]] Level Descend(Place place) {
    if (depth_ >= kMostRecursion) FailTooDeep(place);
    return Level(depth_);
  }
  // Fails if a set or an array would have more than kMostEntries.
  void RequireRoom(double entries, Place place) const;

 private:
  enum class State : std::uint8_t { kUnset, kBusy, kSet, kFixed };
  // The entries of one symbol.
  struct Table {
    std::optional<Set> indices;
    std::vector<State> states;  // Empty until the entries are first needed.
    Vector numbers;
    std::vector<const std::string*> words;  // Empty unless it is symbolic.
    std::vector<Set> sets;                  // Empty unless it is a set.
    Assignments assigned;                   // They outlast the entries.
    std::optional<double> overridden;
    std::unique_ptr<Rng> rng;  // Made at the first draw.
    std::vector<int> users;
  };

  // environment.cc
  [[noreturn]] void FailTooDeep(Place place) const;
  Rng& Generator();
  void InScope(int symbol, std::size_t scope, const Visit& visit);
  std::int64_t PositionOf(int symbol, Tuple subscripts, Place place);
  std::int64_t FreshPosition(int symbol, Tuple subscripts, Place place);
  void Fill(int symbol);
  void StoreDatum(int symbol, const Datum& datum);
  void StoreSetDatum(int symbol, const SetDatum& datum);
  void StoreWideData(int symbol, const WideData& wide);
  void Compute(int symbol, std::int64_t position, Place use);
  Member Entry(int symbol, std::int64_t position, Place use);
  const Set& NamedSet(const Expr& name);
  void Store(int symbol, std::int64_t position, Member value, State state, Place place);
  void StoreSet(int symbol, std::int64_t position, Set set, Place place);
  void Store(int symbol, Tuple subscripts, const Assigned& assigned);
  void CheckRestrictions(int symbol, std::int64_t position, Member value, Place place);
  void ForgetUsers(int symbol);

  // number.cc
  Member Element(const Expr& expr);
  Member FiniteElement(const Expr& expr);
  [[nodiscard]] double NumberIn(const Member& member, Place place) const;
  bool Holds(const Expr& condition) { return Finite(condition) != 0; }
  [[nodiscard]] bool Compare(const Member& left, std::string_view relation, const Member& right,
                             Place place) const;
  bool Chain(const Expr& expr);
  bool Logical(const Expr& expr);
  double Fold(const Expr& expr);
  double Ranked(const Expr& expr);
  void AppendSequence(const Expr& expr, Vector& numbers);
  double Function(const Expr& expr);

  // set_value.cc
  Set Range(const Expr& expr);
  [[nodiscard]] Set Product(const std::vector<Set>& factors, Place place) const;
  Set Combine(Expr::Kind kind, const Set& left, const Set& right, const Expr& whole);
  Set CombineOver(const Expr& expr);
  Set MembersOf(const Indexing& indexing, Place place);
  Set Listed(std::size_t dimension, std::vector<Member> members, Place place);
  void AppendMember(const Expr& expr, std::vector<Member>& members);
  bool Contains(const Expr& set, Tuple tuple);
  std::optional<std::vector<Member>> FirstOutside(const Set& inner, const Expr& outer);
  double SetTest(const Expr& expr);
  Member MemberAt(const Expr& expr);
  void Loop(const Indexing& indexing, std::size_t part, std::size_t slot, const Visit& visit);
  void LoopOverSlice(const Indexing& indexing, std::size_t part, std::size_t slot, const Set& set,
                     const Visit& visit);

  // commands.cc
  bool Execute(const Command& command);
  void Assign(const Command& command);
  void Check(const Command& command);
  void For(const Command& command);
  void SpendAhead(const Command& command, const std::vector<bool>& changing);

  const Source& source_;
  const Syntax& syntax_;
  std::uint64_t instance_seed_;
  std::uint64_t start_seed_;
  std::vector<Table> tables_;
  std::vector<Member> dummies_;     // A stack of scopes.
  std::size_t scope_ = 0;           // Where the current one begins.
  std::vector<Member> subscripts_;  // A stack as well.
  int owner_;                       // The symbol whose stream random numbers come from.
  int depth_ = 0;
  double steps_ = 0;
};

}  // namespace qdlab::ampl
