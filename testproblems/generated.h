#pragma once

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "qdlab/testproblems/catalogue.h"

namespace qdlab {

// The families that are defined in C++: those of the functions below.
[[nodiscard]] std::vector<Family> GeneratedFamilies();

// Small functions that each isolate one behaviour of the methods.
[[nodiscard]] std::vector<Family> ShowcaseFamilies();
// Functions of maxima of random affine pieces.
[[nodiscard]] std::vector<Family> AffineMaximaFamilies();
// The losses of `qdlab fit` on random data.
[[nodiscard]] std::vector<Family> RandomFitFamilies();
// Trimmed regression, and l1 less the k largest.
[[nodiscard]] std::vector<Family> RankedFamilies();
// Functions of eigenvalues, which show no pieces.
[[nodiscard]] std::vector<Family> BlackBoxFamilies();

// Draws an instance's data.
using DrawInstance = std::function<Instance(Rng& rng)>;

// `family` with its parameters and `make`. `declare` reads the options, and leaves all other work
// to what it returns, since it is also called just to list them.
[[nodiscard]] Family Generated(Family family, DrawInstance (*declare)(OptionReader& option));

// Throws InputError if the family's data, of this many numbers, would pass the limit.
void RequireDataSize(std::string_view family, double numbers);

// An instance whose random starts lie within `reach` of 0 in each variable.
[[nodiscard]] Instance InBox(std::shared_ptr<const Problem> problem, Vector start, double reach);

// Independent normal variates with this standard deviation.
[[nodiscard]] Vector NormalVector(std::size_t size, double deviation, Rng& rng);

}  // namespace qdlab
