#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/core/instance.h"
#include "qdlab/core/parameter.h"
#include "qdlab/fit/data/fit_spec.h"
#include "qdlab/support/table/reduced_table.h"

namespace qdlab {

// Part of every stored run's key: raise it with any change to the instances.
inline constexpr int kDataFamilyVersion = 2;

// A table and a loss as a problem for any method. It depends on no seed.
struct DataFamily {
  std::vector<Parameter> parameters;  // The loss's own numbers, such as tau.
  std::vector<std::string> warnings;  // Rows dropped, columns left out.
  // Takes the settings as the user gave them. Throws InputError. Threads call it at the same time.
  std::function<Instance(const Settings& given)> make;
};

// Reads `bytes`, the content of a CSV file; `file` names it in messages. Throws InputError.
[[nodiscard]] DataFamily MakeDataFamily(const std::string& file, std::string_view bytes,
                                        const FitRequest& request);

// What that fit takes from the file. The result holds on to `bytes`.
[[nodiscard]] TableUse UseOfTable(const std::string& file, std::string_view bytes,
                                  const FitRequest& request);

}  // namespace qdlab
