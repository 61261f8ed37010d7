#include "qdlab/core/rng.h"

#include <bit>
#include <boost/random/mersenne_twister.hpp>
#include <cmath>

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

}  // namespace

struct Rng::Engine : boost::random::mt19937_64 {
  using boost::random::mt19937_64::mersenne_twister_engine;
};

Rng::Rng(std::uint64_t seed) : seed_(seed) {}
Rng::Rng(Rng&&) noexcept = default;
Rng& Rng::operator=(Rng&&) noexcept = default;
Rng::~Rng() = default;

std::uint64_t Rng::Bits() {
  if (!engine_) engine_ = std::make_unique<Engine>(seed_);
  return (*engine_)();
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
