#pragma once

#include <vector>

#include "qdlab/model/instantiate/set.h"
#include "qdlab/model/parse/syntax.h"

namespace qdlab::ampl {

// Each member's column. A heading is matched as any column's name is: exactly, or failing that in
// another letter case, or failing that with other marks between its words. A number also matches
// its other spellings, such as 01. Throws InputError unless each has a best column of its own.
[[nodiscard]] std::vector<const WideData::Column*> ColumnsOf(const WideData& table,
                                                             const Set& members);

// Once all data are there, this drops the columns of each WideData that no instance can ask for.
// The others enter the fingerprint and Syntax::tables.
void KeepNeededColumns(const Source& source, Syntax& syntax);

}  // namespace qdlab::ampl
