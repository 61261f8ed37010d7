#include "qdlab/experiments/suite/hash.h"

#include <fmt/format.h>
#include <xxhash.h>

namespace qdlab {

std::uint64_t HashBytes(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

std::string HashText(std::uint64_t hash) { return fmt::format("{:016x}", hash | kHashTextBits); }

}  // namespace qdlab
