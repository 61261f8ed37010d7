#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/core/instance.h"
#include "qdlab/core/parameter.h"

namespace qdlab {

struct InstanceSeeds {
  std::uint64_t instance = 0;  // Draws the problem's data.
  std::uint64_t start = 0;     // Draws a standard start that the problem itself defines as random.
};

// A named problem with parameters.
struct Family {
  std::string name;
  std::string description;
  std::string problem_class;  // Such as "minimax", "dc" or "large".
  std::string source;
  // With `text`, part of every stored run's key: raise it with any change to the instances.
  int version = 1;
  std::string text;  // The model file, if one defines the family.
  std::vector<Parameter> parameters;
  bool seeded = false;  // The instance depends on the seeds.
  // Takes the settings as the user gave them, and resolves them itself, since a model's default
  // may depend on another parameter. Throws InputError. Threads call it at the same time.
  std::function<Instance(const Settings& given, const InstanceSeeds& seeds)> make;
};

// Every built-in problem, sorted by name.
[[nodiscard]] const std::vector<Family>& Catalogue();

// One of them, without the time to parse the others; null if none has this name.
[[nodiscard]] const Family* FindInCatalogue(std::string_view name);

// The family that a model file's text defines; `file` names it in messages. Throws InputError.
[[nodiscard]] Family ModelFamily(const std::string& file, const std::string& text);

}  // namespace qdlab
