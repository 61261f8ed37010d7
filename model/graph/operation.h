#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace qdlab::ampl {

// What a node of the expression graph computes from its operands a and b.
enum class Op : std::uint8_t {
  kVariable,
  kLinear,  // A constant plus a weighted sum.
  kMax,
  kSumLargest,  // The constant is k.
  kKthLargest,
  kMultiply,
  kDivide,
  kPower,
  kAtan2,
  // The rest have one operand.
  kSquare,
  kConstantPower,  // b is the constant.
  kExp,
  kLog,
  kLog10,
  kSqrt,
  kSin,
  kCos,
  kTan,
  kAsin,
  kAcos,
  kAtan,
  kSinh,
  kCosh,
  kTanh,
  kAsinh,
  kAcosh,
  kAtanh,
};

// Whether a node of this kind is a group of the problem.
[[nodiscard]] constexpr bool IsGroup(Op op) {
  return op == Op::kMax || op == Op::kSumLargest || op == Op::kKthLargest;
}

// The smooth function of this name, such as "exp" or "atan2".
[[nodiscard]] std::optional<Op> SmoothFunction(std::string_view name);
[[nodiscard]] std::vector<std::string> SmoothFunctionNames();

// The value of a smooth operation. Folded constants and evaluations both use it, and so agree.
[[nodiscard]] double Apply(Op op, double a, double b);

// Partial for all but products, which are most of a model and cost less than a call.
[[nodiscard]] double PartialOfFunction(Op op, bool second, double a, double b, double value);

// The operation's derivative in a, or in b if `second`, given its `value`.
[[nodiscard]] inline double Partial(Op op, bool second, double a, double b, double value) {
  if (op == Op::kSquare) return 2 * a;
  if (op == Op::kMultiply) return second ? a : b;
  return PartialOfFunction(op, second, a, b, value);
}

}  // namespace qdlab::ampl
