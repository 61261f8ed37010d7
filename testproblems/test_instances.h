#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "qdlab/testproblems/catalogue.h"

// For the tests: a built-in problem by its name.

namespace qdlab {

inline Instance CatalogueInstance(std::string_view name, const Settings& settings = {},
                                  const InstanceSeeds& seeds = {}) {
  const Family* const family = FindInCatalogue(name);
  if (family == nullptr) throw std::out_of_range(std::string(name));
  return family->make(settings, seeds);
}

}  // namespace qdlab
