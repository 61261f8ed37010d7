#pragma once

// Boost's distributions take seconds to compile, so this is the only place that names them.

namespace qdlab {

// The value that Student's t stays below with the chance p. The degrees need not be whole.
[[nodiscard]] double StudentQuantile(double degrees_of_freedom, double p);

// The chance that a beta variate stays below x, and the inverse of that.
[[nodiscard]] double BetaChance(double alpha, double beta, double x);
[[nodiscard]] double BetaQuantile(double alpha, double beta, double p);

}  // namespace qdlab
