#include "qdlab/model/graph/operation.h"

#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "qdlab/core/elementary.h"
#include "qdlab/core/kernels.h"

namespace qdlab::ampl {
namespace {

constexpr std::array<std::pair<std::string_view, Op>, 17> kSmoothFunctions = {
    {{"exp", Op::kExp},
     {"log", Op::kLog},
     {"log10", Op::kLog10},
     {"sqrt", Op::kSqrt},
     {"sin", Op::kSin},
     {"cos", Op::kCos},
     {"tan", Op::kTan},
     {"asin", Op::kAsin},
     {"acos", Op::kAcos},
     {"atan", Op::kAtan},
     {"sinh", Op::kSinh},
     {"cosh", Op::kCosh},
     {"tanh", Op::kTanh},
     {"asinh", Op::kAsinh},
     {"acosh", Op::kAcosh},
     {"atanh", Op::kAtanh},
     {"atan2", Op::kAtan2}}};

// Small whole exponents become products, which cost a tenth of Pow.
double Power(double base, double exponent) {
  if (!(std::abs(exponent) <= 32) || static_cast<int>(exponent) != exponent) {
    return Pow(base, exponent);
  }
  double power = 1;
  for (auto left = static_cast<unsigned>(std::abs(exponent)); left != 0; left >>= 1U) {
    if ((left & 1U) != 0) power *= base;
    base *= base;
  }
  return exponent < 0 ? 1 / power : power;
}

}  // namespace

std::optional<Op> SmoothFunction(std::string_view name) {
  for (const auto& [known, op] : kSmoothFunctions) {
    if (known == name) return op;
  }
  return std::nullopt;
}

std::vector<std::string> SmoothFunctionNames() {
  std::vector<std::string> names;
  names.reserve(kSmoothFunctions.size());
  for (const auto& function : kSmoothFunctions) names.emplace_back(function.first);
  return names;
}

double Apply(Op op, double a, double b) {
  switch (op) {
    case Op::kMultiply:
      return a * b;
    case Op::kDivide:
      return a / b;
    case Op::kPower:
    case Op::kConstantPower:
      return Power(a, b);
    case Op::kAtan2:
      return Atan2(a, b);
    case Op::kSquare:
      return a * a;
    case Op::kExp:
      return Exp(a);
    case Op::kLog:
      return Log(a);
    case Op::kLog10:
      return Log10(a);
    case Op::kSqrt:
      return std::sqrt(a);
    case Op::kSin:
      return Sin(a);
    case Op::kCos:
      return Cos(a);
    case Op::kTan:
      return Tan(a);
    case Op::kAsin:
      return Asin(a);
    case Op::kAcos:
      return Acos(a);
    case Op::kAtan:
      return Atan(a);
    case Op::kSinh:
      return Sinh(a);
    case Op::kCosh:
      return Cosh(a);
    case Op::kTanh:
      return Tanh(a);
    case Op::kAsinh:
      return Asinh(a);
    case Op::kAcosh:
      return Acosh(a);
    case Op::kAtanh:
      return Atanh(a);
    default:
      return kNan;
  }
}

double PartialOfFunction(Op op, bool second, double a, double b, double value) {
  switch (op) {
    case Op::kDivide:
      return second ? -value / b : 1 / b;
    case Op::kPower:
    case Op::kConstantPower:
      // 0^b is 0 for every b > 0, so its derivative in b is 0, not 0 times infinity.
      if (second) return value == 0 ? 0 : value * Log(a);
      if (op == Op::kPower && std::isnormal(value)) return b * (value / a);
      return b == 0 ? 0 : b * Power(a, b - 1);
    case Op::kAtan2:
      return (second ? -a : b) / (a * a + b * b);
    case Op::kExp:
      return value;
    case Op::kLog:
      return 1 / a;
    case Op::kLog10:
      return std::numbers::log10e / a;
    case Op::kSqrt:
      return 0.5 / value;
    case Op::kSin:
      return Cos(a);
    case Op::kCos:
      return -Sin(a);
    case Op::kTan:
      return 1 + value * value;
    case Op::kAsin:
      return 1 / std::sqrt((1 - a) * (1 + a));
    case Op::kAcos:
      return -1 / std::sqrt((1 - a) * (1 + a));
    case Op::kAtan:
      return 1 / (1 + a * a);
    case Op::kSinh:
      return Cosh(a);
    case Op::kCosh:
      return Sinh(a);
    case Op::kTanh:
      return Power(Cosh(a), -2);
    case Op::kAsinh:
      return 1 / std::sqrt(a * a + 1);
    case Op::kAcosh:
      return 1 / std::sqrt((a - 1) * (a + 1));
    case Op::kAtanh:
      return 1 / ((1 - a) * (1 + a));
    default:
      return kNan;
  }
}

}  // namespace qdlab::ampl
