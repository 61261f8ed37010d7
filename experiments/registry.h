#pragma once

#include <string_view>
#include <vector>

#include "qdlab/core/method.h"
#include "qdlab/testproblems/catalogue.h"

namespace qdlab {

// The methods and problems that commands and suite files can name.
class Registry {
 public:
  // Both throw InputError if the name is taken or the function is missing.
  void Add(Method method);
  void Add(Family family);

  // In the order in which they were added.
  [[nodiscard]] const std::vector<Method>& methods() const { return methods_; }
  [[nodiscard]] const std::vector<Family>& families() const;

  // Both throw InputError, with the nearest name. The result is valid until the next Add.
  [[nodiscard]] const Method& FindMethod(std::string_view name) const;
  [[nodiscard]] const Family& FindFamily(std::string_view name) const;

 private:
  friend Registry BuiltInRegistry();

  std::vector<Method> methods_;
  std::vector<Family> families_;
  // The catalogue stands in for `families_` until a family is added. So a command on one built-in
  // problem does not parse them all.
  bool only_catalogue_ = false;
};

// Everything that the program `qdlab` knows.
[[nodiscard]] Registry BuiltInRegistry();

}  // namespace qdlab
