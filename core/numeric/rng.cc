#include "qdlab/core/rng.h"

#include <bit>
#include <boost/random/mersenne_twister.hpp>
#include <cmath>
#include <new>
#include <type_traits>
#include <utility>

#include "qdlab/core/elementary.h"

namespace qdlab {
namespace {

// The output function of SplitMix64 (Steele, Lea and Flood, 2014), a bijection.
std::uint64_t Scramble(std::uint64_t z) {
  z += 0x9e3779b97f4a7c15U;
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31U);
}

using Engine = boost::random::mt19937_64;
static_assert(std::is_trivially_copyable_v<Engine>, "an Rng moves its engine as bytes");

}  // namespace

std::uint64_t Rng::Bits() {
  static_assert(sizeof(Engine) <= kEngineBytes && alignof(Engine) <= alignof(std::uint64_t));
  if (!std::exchange(seeded_, true)) new (engine_.data()) Engine(seed_);
  return (*std::launder(reinterpret_cast<Engine*>(engine_.data())))();
}

double Rng::Uniform() { return static_cast<double>(Bits() >> 11U) * 0x1p-53; }

double Rng::Uniform(double low, double high) { return low + (high - low) * Uniform(); }

std::uint64_t Rng::Below(std::uint64_t count) {
  std::uint64_t bits = Bits();
  if (std::has_single_bit(count)) return bits & (count - 1);  // The same, without a division.
  // Rejecting the lowest 2^64 mod count values leaves a whole number of copies of the range. They
  // are fewer than `count`, so the division that finds them is seldom needed.
  while (bits < count && bits < (0 - count) % count) bits = Bits();
  return bits % count;
}

// Marsaglia's polar method, keeping one of its two variates so that no state is carried.
double Rng::Normal() {
  while (true) {
    const double u = Uniform(-1, 1);
    const double v = Uniform(-1, 1);
    const double s = u * u + v * v;
    if (s > 0 && s < 1) return u * std::sqrt(-2 * Log(s) / s);
  }
}

std::uint64_t DeriveSeed(std::uint64_t seed, std::uint64_t stream) {
  return Scramble(Scramble(seed) ^ stream);
}

std::uint64_t DeriveSeed(std::uint64_t seed, std::string_view stream) {
  std::uint64_t state = DeriveSeed(seed, stream.size());
  for (const char c : stream) state = Scramble(state ^ static_cast<unsigned char>(c));
  return state;
}

}  // namespace qdlab
