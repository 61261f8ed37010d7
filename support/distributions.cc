#include "qdlab/support/distributions.h"

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>

namespace qdlab {
namespace {

// Boost would work in long double, which is slower and not the same on every CPU.
using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

}  // namespace

double StudentQuantile(double degrees_of_freedom, double p) {
  return quantile(boost::math::students_t_distribution<double, InDoubles>(degrees_of_freedom), p);
}

double BetaChance(double alpha, double beta, double x) {
  return boost::math::ibeta(alpha, beta, x, InDoubles());
}

double BetaQuantile(double alpha, double beta, double p) {
  return boost::math::ibeta_inv(alpha, beta, p, InDoubles());
}

}  // namespace qdlab
