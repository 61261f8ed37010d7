#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

namespace qdlab {

// Boost's mt19937_64 with our own transforms, since library distributions change between releases.
// Draw in separate statements: compilers order a call's arguments differently.
class Rng {
 public:
  // Cheap: the engine is seeded at the first draw.
  explicit Rng(std::uint64_t seed) : seed_(seed) {}
  // No copies, which would repeat the same draws.
  Rng(Rng&&) noexcept = default;
  Rng& operator=(Rng&&) noexcept = default;

  std::uint64_t Bits();
  double Uniform();  // On [0, 1).
  double Uniform(double low, double high);
  std::uint64_t Below(std::uint64_t count);  // Uniform on 0 .. count - 1, without bias.
  double Normal();

 private:
  std::uint64_t seed_;
  bool seeded_ = false;
  // Room for the engine, whose header is heavy. Taking it from the heap slows a short run by a
  // twentieth, since so large a request makes glibc merge its free lists.
  static constexpr std::size_t kEngineBytes = 313 * sizeof(std::uint64_t);
  alignas(std::uint64_t) std::array<std::byte, kEngineBytes> engine_{};
};

// The seed of an independent stream, named by a number or by text.
[[nodiscard]] std::uint64_t DeriveSeed(std::uint64_t seed, std::uint64_t stream);
[[nodiscard]] std::uint64_t DeriveSeed(std::uint64_t seed, std::string_view stream);

}  // namespace qdlab
