#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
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

// A parameter that counts something.
[[nodiscard]] Parameter SizeParameter(std::string name, std::string description, int default_value,
                                      int highest);

// A parameter, and the member of a family's options that takes its value.
template <typename FamilyOptions>
struct Field {
  template <typename Value>
  Field(Value FamilyOptions::*member, Parameter described)
      : parameter(std::move(described)), set([member](FamilyOptions& options, double value) {
          options.*member = static_cast<Value>(value);
        }) {}

  Parameter parameter;
  std::function<void(FamilyOptions&, double)> set;
};

// `family` with a `make` that resolves its parameters, and then calls `build` with every one of
// them and with a generator for the instance's data.
[[nodiscard]] Family Generated(Family family, std::function<Instance(const Settings&, Rng&)> build);

// The same, for a family whose parameters are these fields.
template <typename FamilyOptions>
[[nodiscard]] Family Generated(Family family, Instance (*build)(const FamilyOptions&, Rng&),
                               const std::vector<Field<FamilyOptions>>& fields) {
  for (const Field<FamilyOptions>& field : fields) family.parameters.push_back(field.parameter);
  return Generated(std::move(family), [build, fields](const Settings& settings, Rng& rng) {
    FamilyOptions options;
    for (const auto& [parameter, set] : fields) set(options, settings.at(parameter.name));
    return build(options, rng);
  });
}

// Throws InputError if the family's data, of this many numbers, would pass the limit.
void RequireDataSize(std::string_view family, double numbers);

// An instance whose random starts lie within `reach` of 0 in each variable.
[[nodiscard]] Instance InBox(std::shared_ptr<const Problem> problem, Vector start, double reach);

// Independent normal variates with this standard deviation.
[[nodiscard]] Vector NormalVector(std::size_t size, double deviation, Rng& rng);

}  // namespace qdlab
