#pragma once

#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/core/error.h"
#include "qdlab/core/method.h"
#include "qdlab/model/model.h"

namespace qdlab {

// One input holds several files, with a form feed between them. The first is the model, and the
// second a data file beside it. All may be named by their numbers, from 0.
inline Model ModelOfParts(std::string_view text) {
  std::vector<std::string> parts;
  std::istringstream stream(std::string(text) + '\f');
  for (std::string part; std::getline(stream, part, '\f');) parts.push_back(part);
  ModelInputs inputs = {.read = [&](const std::string& name) {
    for (std::size_t k = 0; k < parts.size(); ++k) {
      if (name == std::to_string(k)) return parts[k];
    }
    throw InputError("no such file");
  }};
  if (parts.size() > 1) inputs.data = {"1"};
  return {"0", parts[0], inputs};
}

// Reads any bytes as a model, and takes two steps on it if it is small. True if it was accepted.
// Anything but InputError is a fault of ours.
inline bool ExerciseModel(std::string_view text) {
  try {
    const Instance instance = ModelOfParts(text).Instantiate();
    const Shape& shape = instance.problem->shape();
    const bool small = shape.variables + shape.pieces() < 100;
    static_cast<void>(
        Minimize(*instance.problem, instance.start,
                 {.settings = {{"max_tuples", 16}}, .budget = {.iterations = small ? 2 : 0}}));
  } catch (const InputError&) {
    return false;
  }
  return true;
}

}  // namespace qdlab
