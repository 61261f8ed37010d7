#pragma once

#include "qdlab/core/kernels.h"

// The constants that several ingredients of `fast` share. Each other one stands beside its rule.

namespace qdlab {

// The error of a computed sum, in roundings of its terms and as a share of them.
inline constexpr double kRoundings = 16;
inline constexpr double kRounding = kRoundings * kEpsilon;
// One quantity is far more than another if it is this many times as large. It is the margin
// wherever a rough estimate must decide safely.
inline constexpr double kFarMore = 100;
// A step or a probe makes progress if it gains this share of what it could.
inline constexpr double kEnoughProgress = 0.3;
// A search cuts its step to no less than this share at a time, and extends it by the inverse.
inline constexpr double kShortest = 0.1;

// By default, Levels::strict is about this share of the size of f.
inline constexpr double kLevelOverScale = 1e-9;
// A point counts as next to another if the way there is worth at most this many levels. A gradient
// that levels off in the meantime can then hide about the square root of that many.
inline constexpr double kLocalLevels = 1e4;
// A multiplier below this share of its weight counts as 0.
inline constexpr double kNoMultiplier = 1e-8;

}  // namespace qdlab
