#pragma once

#include <algorithm>
#include <cmath>

#include "qdlab/core/elementary.h"
#include "qdlab/core/local/subsets.h"

namespace qdlab {

// log2 of a product of counts: exact for powers of two, and free of overflow.
class Log2Product {
 public:
  void Multiply(int factor) {
    product_ *= factor;
    if (product_ > 0x1p900) {
      product_ *= 0x1p-900;
      exponent_ += 900;
    }
  }
  // Times the number of subsets. Each partial product is whole, so small ones are exact.
  void Multiply(OpenSlots open) {
    for (int k = 1; k <= std::min(open.slots, open.outsiders); ++k) {
      Multiply(std::max(open.slots, open.outsiders) + k);
      product_ /= k;
    }
  }
  [[nodiscard]] double value() const {
    if (product_ == 1) return exponent_;
    int power = 0;  // Groups of two pieces are the commonest, and their product needs no logarithm.
    return exponent_ + (std::frexp(product_, &power) == 0.5 ? power - 1 : Log2(product_));
  }

 private:
  double product_ = 1;
  double exponent_ = 0;
};

}  // namespace qdlab
