#pragma once

#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

namespace qdlab::ampl {

// What an .nl file says, as a program for a machine with a stack of expressions.
struct NlStep {
  enum class Kind : std::int32_t {
    kOption,     // `value` is the next number of the file's first line, which a .sol file repeats.
    kVariable,   // Pops an upper bound, a lower bound and a start, and declares the next variable.
    kNumber,     // Pushes `value`.
    kMention,    // Pushes `value` times variable `index`. Defined variables follow the others.
    kOperation,  // Applies the operation whose code in the .nl format is `value` to `index`
                 // operands.
    kDefine,     // Pops the value of defined variable `index`.
    kRow,        // Pops an upper bound, a lower bound and the body of constraint `index`.
    kObjective,  // Pops the objective, which is maximized if `index` is 1.
    kEnd,
  };

  Kind kind = Kind::kEnd;
  std::int32_t index = 0;
  double value = 0;
};

// Those codes of the .nl format that have a meaning here, other than smooth functions.
enum class NlOperation : std::uint8_t {
  kPlus = 0,
  kMinus = 1,
  kTimes = 2,
  kDivide = 3,
  kPower = 5,
  kLess = 6,
  kMin = 11,
  kMax = 12,
  kAbs = 15,
  kNegate = 16,
  kFirstFunction = 37,
  kAtan2 = 48,
  kLastFunction = 53,
  kSum = 54,
  kPiecewise = 64,  // Its operands are slope, breakpoint, ..., slope, and then the argument.
};

// Reads a text or binary .nl file with AMPL's solver library. That library exits or crashes on
// some damaged files, so it runs in a child process. Throws InputError, which names `file`.
[[nodiscard]] std::vector<NlStep> ListNlFile(const std::string& file, std::string_view bytes);

// Begins a message about a sound file that asks for something which qdlab lacks.
inline constexpr char kNlRefusalMark = '!';

// Writes the NlSteps of the .nl file at `path`, which has `size` bytes, to `steps`. If the last is
// not kEnd, the cause is in `messages`. It frees nothing, and may exit or crash: call it only in a
// process of its own.
void ListWithAsl(const char* path, double size, std::FILE* steps, std::FILE* messages);

}  // namespace qdlab::ampl
