// The only file that sees AMPL's solver library, whose headers make macros of many common names.

#include <array>
#include <cstddef>
#include <cstdlib>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/core/kernels.h"
#include "qdlab/model/nl/nl_listing.h"

#define NO_STDIO1  // Or it would replace printf.
#include <ampl-netlib-solvers/nlp.h>

namespace qdlab::ampl {
namespace {

// How a message names an operation that has no place in the graph.
std::string NameOfNlOperation(int code) {
  const std::map<int, std::string> names = {
      {4, "'mod'"},
      {13, "'floor'"},
      {14, "'ceil'"},
      {35, "'if' (say it with max, min or abs, which show the kink to the methods)"},
      {55, "'div'"},
      {56, "'precision'"},
      {57, "'round'"},
      {58, "'trunc'"}};
  if (names.contains(code)) return names.at(code);
  return "the logical or counting operation o" + std::to_string(code);
}

class AslLister {
 public:
  AslLister(std::FILE* steps, std::FILE* messages) : steps_(steps), messages_(messages) {}

  void List(const char* path, double size) {
    Stderr = messages_;
    std::FILE* const file = jac0dim(path, 0);
    CheckHeader(size);
    Read(file);
    CheckComplete();
    for (int k = 0; k <= ampl_options[0]; ++k)
      Write(Kind::kOption, 0, static_cast<double>(ampl_options[k]));
    if (ampl_options[2] == 3) Write(Kind::kOption, 0, ampl_vbtol);
    for (std::ptrdiff_t k = 0; k < n_var; ++k) {
      for (const double number : {start_[k], LUv[2 * k], LUv[2 * k + 1]})
        Write(Kind::kNumber, 0, number);
      Write(Kind::kVariable);
    }
    defined_.resize(ncom0 + ncom1);
    for (int k = 0; k < std::ssize(defined_); ++k) Define(k);
    if (n_obj > 0) {
      ListSum(obj_de[0].e, Ograd[0]);
      Write(Kind::kObjective, objtype[0] != 0 ? 1 : 0);
    }
    for (std::ptrdiff_t k = 0; k < n_con; ++k) {
      ListSum(con_de[k].e, Cgrad[k]);
      for (const double bound : {LUrhs[2 * k], LUrhs[2 * k + 1]}) Write(Kind::kNumber, 0, bound);
      Write(Kind::kRow, static_cast<int>(k));
    }
    Write(Kind::kEnd);
  }

 private:
  using Kind = NlStep::Kind;
  static constexpr int kCodes = 128;  // More than the library has.

  [[noreturn]] void Damaged(const std::string& cause) const {
    std::fputs(cause.c_str(), messages_);
    std::_Exit(EXIT_FAILURE);
  }
  [[noreturn]] void Lacking(const std::string& what) const {
    Damaged(kNlRefusalMark + ("no method here handles " + what));
  }

  void Write(Kind kind, int index = 0, double value = 0) {
    const NlStep step = {kind, index, value};
    if (std::fwrite(&step, sizeof step, 1, steps_) != 1) Damaged("no room for a temporary file");
  }
  void WriteOperation(NlOperation operation, int operands) {
    Write(Kind::kOperation, operands, static_cast<double>(operation));
  }

  void CheckHeader(double size) const {
    // Each of these takes at least a byte of the file, so no false header can ask for much memory.
    for (const int count : {n_var, n_con, n_obj, comb, comc, como, comc1, como1}) {
      if (count < 0 || count > size) Damaged("its header counts more than it holds");
    }
    if (nbv != 0 || niv != 0 || nlvbi != 0 || nlvci != 0 || nlvoi != 0)
      Lacking("integer or binary variables");
    if (n_cc != 0) Lacking("complementarity constraints");
    if (n_lcon != 0) Lacking("logical constraints");
    if (nfunc != 0) Lacking("imported functions");
    if (n_obj > 1) Lacking("a second objective");
  }

  void Read(std::FILE* file) {
    // Each node points to the function that evaluates it, out of a table. With this table it points
    // to an entry of `codes_` instead, which tells its operation.
    for (int code = 0; code < kCodes; ++code)
      table_[code] = reinterpret_cast<efunc*>(&codes_[code]);
    asl->I.r_ops_ = table_.data();
    while (reinterpret_cast<void*>(r_ops_ASL[number_code_]) != reinterpret_cast<void*>(f_OPNUM_ASL))
      ++number_code_;
    // Bounds that the file never gives stay NaN.
    start_.assign(n_var, 0);
    bounds_.assign(2 * (static_cast<std::size_t>(n_var) + n_con), kNan);
    X0 = start_.data();
    LUv = bounds_.data();
    LUrhs = bounds_.data() + 2 * static_cast<std::ptrdiff_t>(n_var);
    want_derivs = 0;
    fg_read(file, ASL_keep_all_suffixes);
    for (const SufDesc* suffix = asl->i.suffixes[ASL_Sufkind_var]; suffix != nullptr;
         suffix = suffix->next) {
      if (std::string_view(suffix->sufname).starts_with("sos"))
        Lacking("special ordered sets (SOS)");
    }
  }

  // The library takes the end of any segment for the end of the file.
  void CheckComplete() const {
    const auto terms = [](const auto* term) {
      std::size_t count = 0;
      for (; term != nullptr; term = term->next) ++count;
      return count;
    };
    std::size_t of_rows = 0;
    for (int k = 0; k < n_con; ++k) of_rows += terms(Cgrad[k]);
    if (AnyNan(bounds_)) Damaged("some bounds are missing");
    if (of_rows != nZc || (n_obj > 0 && terms(Ograd[0]) != nZo))
      Damaged("some linear terms are missing");
  }

  // Lists a defined variable, unless that is done.
  void Define(int k) {
    if (defined_[k]) return;
    const bool shared = k < ncom0;
    ListExpression(shared ? cexps[k].e : cexps1[k - ncom0].e);
    const int terms = shared ? cexps[k].nlin : cexps1[k - ncom0].nlin;
    const linpart* const linear = shared ? cexps[k].L : cexps1[k - ncom0].L;
    for (int j = 0; j < terms; ++j) {
      // It points to the value inside a variable's node.
      const auto bytes =
          reinterpret_cast<const char*>(linear[j].v.rp) - reinterpret_cast<const char*>(&var_e->v);
      Mention(bytes / static_cast<std::ptrdiff_t>(sizeof(expr_v)), linear[j].fac);
    }
    WriteOperation(NlOperation::kSum, 1 + terms);
    Write(Kind::kDefine, n_var + k);
    defined_[k] = true;
  }

  void Mention(std::ptrdiff_t variable, double weight) {
    if (variable < 0 || variable >= n_var + std::ssize(defined_))
      Damaged("a variable is out of range");
    if (variable >= n_var) Define(static_cast<int>(variable) - n_var);
    Write(Kind::kMention, static_cast<int>(variable), weight);
  }

  template <typename LinearTerm>
  void ListSum(const expr* nonlinear, const LinearTerm* term) {
    ListExpression(nonlinear);
    int operands = 1;
    for (; term != nullptr; term = term->next, ++operands) Mention(term->varno, term->coef);
    WriteOperation(NlOperation::kSum, operands);
  }

  // The library has three codes of its own for powers with a constant, whose place depends on its
  // version: they stand just before the last four codes, unless those of `signpow` come between.
  [[nodiscard]] bool IsPower(int code) const {
    constexpr int kNumberCodeWithSignpow = 88;
    const int first = number_code_ - (number_code_ < kNumberCodeWithSignpow ? 4 : 7);
    return code >= first && code < first + 3;
  }

  void ListExpression(const expr* node) {
    if (node == nullptr) Damaged("an expression is missing");
    const auto code = static_cast<int>(reinterpret_cast<const char*>(node->op) - codes_.data());
    if (code == number_code_)
      return Write(Kind::kNumber, 0, reinterpret_cast<const expr_n*>(node)->v);
    if (code == number_code_ + 2) return Mention(reinterpret_cast<const expr_v*>(node) - var_e, 1);
    const auto operation = IsPower(code) ? NlOperation::kPower : static_cast<NlOperation>(code);
    WriteOperation(operation, ListOperands(operation, *node));
  }

  // Returns their number.
  int ListOperands(NlOperation operation, const expr& node) {
    using enum NlOperation;
    int count = 0;
    switch (operation) {
      case kPower:
      case kPlus:
      case kMinus:
      case kTimes:
      case kDivide:
      case kLess:
      case kAtan2:
        ListExpression(node.L.e);
        node.R.e == nullptr ? Write(Kind::kNumber, 0, 2)
                            : ListExpression(node.R.e);  // A square has none.
        return 2;
      case kMin:
      case kMax:
        for (const de* piece = reinterpret_cast<const expr_va&>(node).L.d; piece->e != nullptr;
             ++piece, ++count) {
          ListExpression(piece->e);
        }
        return count;
      case kSum:
        for (expr* const* term = node.L.ep; term < node.R.ep; ++term, ++count)
          ListExpression(*term);
        return count;
      case kPiecewise:
        for (const double number : ConstSpan(node.L.p->bs, 2 * node.L.p->n - 1))
          Write(Kind::kNumber, 0, number);
        ListExpression(node.R.e);
        return 2 * node.L.p->n;
      default:
        if (operation != kAbs && operation != kNegate &&
            (operation < kFirstFunction || operation > kLastFunction)) {
          Lacking("variables in " + NameOfNlOperation(static_cast<int>(operation)));
        }
        ListExpression(node.L.e);
        return 1;
    }
  }

  // NOLINTNEXTLINE(readability-identifier-naming): the library's macros need this name.
  ASL_fg* const asl = reinterpret_cast<ASL_fg*>(ASL_alloc(ASL_read_fg));
  std::FILE* steps_;
  std::FILE* messages_;
  std::array<char, kCodes> codes_{};
  std::array<efunc*, kCodes> table_{};
  int number_code_ = 0;  // That of a variable is two more.
  Vector start_;
  Vector bounds_;
  std::vector<bool> defined_;
};

}  // namespace

void ListWithAsl(const char* path, double size, std::FILE* steps, std::FILE* messages) {
  AslLister(steps, messages).List(path, size);
}

}  // namespace qdlab::ampl
