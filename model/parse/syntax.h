#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "qdlab/core/kernels.h"
#include "qdlab/model/graph/operation.h"
#include "qdlab/model/parse/fingerprint.h"
#include "qdlab/model/parse/member.h"
#include "qdlab/model/parse/source.h"
#include "qdlab/support/table/reduced_table.h"

// A model as written, with its names resolved and nothing evaluated. A dummy is an index that an
// indexing introduces, such as the i of {i in I}.

namespace qdlab::ampl {

// Counts one level of a recursion while it lives, so that no model can overflow the stack.
class Level {
 public:
  explicit Level(int& depth) : depth_(++depth) {}
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;
  ~Level() { --depth_; }

 private:
  int& depth_;
};

struct Expr;

// {i in I, (i, j) in ARCS, 1..n: condition}. Each component of each set has a dummy, with or
// without a name, unless a slice fixes it.
struct Indexing {
  struct Part {
    const Expr* set = nullptr;
    // The slice: the components that must equal a given value, as i does in (i, j) above.
    std::vector<int> fixed;
    std::vector<const Expr*> values;
  };

  std::vector<Part> sets;
  int first_dummy = 0;  // The dummies are consecutive.
  int dimension = 0;    // Their number.
  const Expr* condition = nullptr;
  bool rectangular = true;  // There is no condition or slice, and no set depends on an earlier one.
};

struct Expr {
  enum class Kind : std::uint8_t {
    kNumber,
    kWord,
    kDummy,
    kSymbol,   // The operands are its subscripts.
    kSum,      // `signs` has '+' or '-' for each operand.
    kProduct,  // `signs` has '*', '/', 'd' (div) or 'm' (mod) for each operand.
    kSmooth,
    kAbs,
    kMax,
    kMin,
    // The first operand is k, and the others are the terms.
    kSumLargest,
    kSumSmallest,
    kKthLargest,
    kPiecewise,  // Breakpoints and slopes, as sequences; the argument; perhaps where it is zero.
    kSequence,
    kIf,
    kCompare,  // `signs` has two characters for each link of a chain, such as "<=" and "< ".
    kIn,       // A member or tuple, and a set.
    kWithin,
    kAnd,
    kOr,
    kNot,
    // From here on, no operand may hold a variable.
    kFloor,
    kCeil,
    kRound,
    kTrunc,
    kPrecision,
    kUniform,
    kNormal,
    // Functions of a set, which is their first operand.
    kCard,
    kOrd,  // Then a member. `index` is 1 if a stranger gives 0, and not an error.
    kNth,  // Then a position, from 1.
    kLast,
    kStep,  // Then a member, and perhaps a count. `number` is the direction; `index` is 1 to wrap.
    kTuple,
    // Sets.
    kRange,
    kList,
    kSetName,  // The operands are its subscripts.
    kSetOf,    // Of its operand over an indexing, or of the indexing's dummies if it has none.
    kSetIf,
    kUnion,
    kDiff,
    kSymdiff,
    kInter,
    kCross,
  };

  Kind kind = Kind::kNumber;
  Op op = Op::kLinear;    // For kSmooth.
  bool variable = false;  // A variable occurs in it.
  Place place = 0;
  int index = 0;      // Of the dummy or the symbol.
  int dimension = 1;  // Of a tuple, or of a set's members.
  double number = 0;
  const std::string* word = nullptr;
  std::vector<const Expr*> operands;
  std::string signs;
  // If set, the last operand runs over this: in a sum, product, max, min, forall, and so on.
  const Indexing* over = nullptr;

  [[nodiscard]] bool IsSet() const { return kind >= Kind::kRange; }
  [[nodiscard]] bool IsLiteral(double value) const {
    return kind == Kind::kNumber && number == value;
  }
  // {} goes with sets of any dimension.
  [[nodiscard]] bool IsEmptyList() const { return kind == Kind::kList && operands.empty(); }
};

// `left relation right`, where the relation is '<', '>' or '='; the first two allow equality.
struct Relation {
  const Expr* left;
  char relation;
  const Expr* right;
};

// One value from the data.
struct Datum {
  std::vector<Member> subscripts;
  Member value;
  Place place = 0;
};

// One set from the data.
struct SetDatum {
  std::vector<Member> subscripts;
  std::vector<Member> members;  // Tuple after tuple.
  Place place = 0;
  bool may_repeat = false;  // As the keys of a CSV file may.
};

// A table with a column for each member of a set. Which members those are is not known while the
// file is read, so this holds every column that could be one.
struct WideData {
  struct Column {
    std::string name;
    std::size_t index = 0;  // In the file.
    Fingerprint cells;
    std::vector<Datum> data;  // With a blank for the subscript that the column gives.
    std::string fault;        // Of its first bad cell. It matters only if the column is needed.
  };

  const Expr* set = nullptr;
  std::size_t subscript = 0;  // The one that the column gives.
  std::string prefix;         // A column's name is this and then its member.
  std::size_t table = 0;      // In Syntax::tables.
  std::vector<Column> columns;
};

struct Symbol {
  enum class Kind { kSet, kParameter, kVariable, kDefinedVariable, kConstraint, kObjective };
  struct Restriction {
    // A comparison such as "<=", or "in" or "within" a set; or "integer" or "binary", with no
    // bound.
    std::string relation;
    const Expr* bound;
  };

  Kind kind = Kind::kParameter;
  std::string name;
  Place place = 0;
  Indexing indexing;                      // No sets for a scalar.
  int dimension = 0;                      // Of a set's members; 0 until its declaration shows it.
  bool circular = false;                  // A set whose first member follows its last.
  bool symbolic = false;                  // A parameter whose values may be words.
  bool assigned = false;                  // By some command.
  const Expr* definition = nullptr;       // Nothing can override it.
  const Expr* fallback = nullptr;         // A default, or a variable's start.
  std::vector<Restriction> restrictions;  // A set's or parameter's, or a variable's bounds.
  std::vector<Relation> relations;        // A constraint's.
  std::vector<Datum> data;                // A parameter's.
  std::vector<WideData> wide_data;        // A parameter's.
  std::vector<SetDatum> set_data;
  std::vector<int> uses;  // The symbols that its declaration mentions.

  // Whether users may give it another value for each instance.
  [[nodiscard]] bool IsSettable() const {
    return kind == Kind::kParameter && definition == nullptr && !symbolic && indexing.sets.empty();
  }
};

// A statement that acts. They take effect in order, after the data of sets and parameters.
struct Command {
  enum class Kind { kData, kLet, kFix, kCheck, kFor, kRepeat, kIf, kBreak };

  Kind kind = Kind::kData;
  Place place = 0;
  int symbol = 0;  // The one that is assigned.
  Indexing indexing;
  std::vector<int> uses;  // The symbols that its indexing or its condition mentions.
  const Expr* target = nullptr;
  // Or the condition of kCheck and kIf. Null where `fix` keeps the current value.
  const Expr* value = nullptr;
  std::vector<Datum> data;  // A variable's starts.
  std::vector<Command> body;
  std::vector<Command> otherwise;
};

struct Syntax {
  std::deque<Symbol> symbols;
  std::map<std::string, int, std::less<>> by_name;
  std::vector<Command> commands;
  int objective = -1;
  bool maximize = false;
  bool random = false;              // It draws random numbers.
  bool has_numeric_labels = false;  // A table gave a number for a key or a symbolic value.
  bool as_in_release_2 = false;     // See ModelInputs.
  std::vector<std::string> warnings;
  std::vector<std::string> changed_meanings;  // See Model::changed_meanings.
  Fingerprint fingerprint;
  std::vector<TableUse> tables;  // One for each `table` statement that was carried out.
  // They own what the pointers above point to.
  std::deque<Expr> expressions;
  std::deque<Indexing> indexings;
  std::unordered_set<std::string> words;

  [[nodiscard]] std::optional<int> Find(std::string_view name) const;
  int Declare(Symbol::Kind kind, std::string_view name, Place place);
  // Texts that differ only in how Unicode composes their letters are one word.
  Member Word(std::string_view text);
  // Adds to a parameter's data or a variable's starts.
  void Give(int symbol, Datum datum);
};

}  // namespace qdlab::ampl
